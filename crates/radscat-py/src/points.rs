//! Two arrays of coordinates, broadcast together without being spelt out.

use numpy::{PyReadonlyArrayDyn, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::error::bad_input;

/// The points in the order of a C array.
pub(crate) struct Points {
    coordinates: [Vec<f64>; 2],
    /// From the one that varies fastest.
    axes: Vec<Axis>,
}

struct Axis {
    length: usize,
    /// In x and in y; 0 in a coordinate that is constant along this axis.
    strides: [usize; 2],
}

impl FromPyObject<'_, '_> for Points {
    type Error = PyErr;

    /// From x, y and their common shape. Each has that shape, but for axes of length 1.
    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        type Array<'py> = PyReadonlyArrayDyn<'py, f64>;
        let (x, y, shape): (Array, Array, Vec<usize>) = object.extract()?;
        let strides = strides(&x, &shape)?.into_iter().zip(strides(&y, &shape)?);
        let axes = shape.iter().rev().zip(strides);
        Ok(Self {
            coordinates: [x.as_slice()?.to_vec(), y.as_slice()?.to_vec()],
            axes: axes.map(|(&length, (x, y))| Axis { length, strides: [x, y] }).collect(),
        })
    }
}

/// From the last axis to the first.
fn strides(array: &PyReadonlyArrayDyn<'_, f64>, shape: &[usize]) -> PyResult<Vec<usize>> {
    let fits = |(&own, &common): (&usize, &usize)| own == common || own == 1;
    let has_shape = array.ndim() == shape.len() && array.shape().iter().zip(shape).all(fits);
    if !has_shape || !array.is_c_contiguous() {
        return bad_input("x and y do not broadcast together");
    }
    let (mut strides, mut stride) = (Vec::new(), 1);
    for &length in array.shape().iter().rev() {
        strides.push(if length == 1 { 0 } else { stride });
        stride *= length;
    }
    Ok(strides)
}

impl Points {
    pub(crate) fn count(&self) -> usize {
        self.axes.iter().map(|axis| axis.length).product()
    }

    pub(crate) fn at(&self, mut index: usize) -> [f64; 2] {
        let mut offsets = [0; 2];
        for Axis { length, strides } in &self.axes {
            let along = index % length;
            offsets = [offsets[0] + along * strides[0], offsets[1] + along * strides[1]];
            index /= length;
        }
        [self.coordinates[0][offsets[0]], self.coordinates[1][offsets[1]]]
    }
}
