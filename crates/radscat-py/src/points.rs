//! Three arrays of coordinates, broadcast together without being spelt out.

use numpy::{PyReadonlyArrayDyn, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::error::bad_input;

/// The points in the order of a C array.
pub(crate) struct Points {
    coordinates: [Vec<f64>; 3],
    /// From the one that varies fastest.
    axes: Vec<Axis>,
}

struct Axis {
    length: usize,
    /// In x, y and z; 0 in a coordinate that is constant along this axis.
    strides: [usize; 3],
}

impl FromPyObject<'_, '_> for Points {
    type Error = PyErr;

    /// From x, y, z and their common shape. Each has that shape, but for axes of length 1.
    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        type Array<'py> = PyReadonlyArrayDyn<'py, f64>;
        let (x, y, z, shape): (Array, Array, Array, Vec<usize>) = object.extract()?;
        let strides = [strides(&x, &shape)?, strides(&y, &shape)?, strides(&z, &shape)?];
        let axis = |(place, &length): (usize, &usize)| Axis {
            length,
            strides: strides.each_ref().map(|of_coordinate| of_coordinate[place]),
        };
        Ok(Self {
            coordinates: [x.as_slice()?.to_vec(), y.as_slice()?.to_vec(), z.as_slice()?.to_vec()],
            axes: shape.iter().rev().enumerate().map(axis).collect(),
        })
    }
}

/// From the last axis to the first.
fn strides(array: &PyReadonlyArrayDyn<'_, f64>, shape: &[usize]) -> PyResult<Vec<usize>> {
    let fits = |(&own, &common): (&usize, &usize)| own == common || own == 1;
    let has_shape = array.ndim() == shape.len() && array.shape().iter().zip(shape).all(fits);
    if !has_shape || !array.is_c_contiguous() {
        return bad_input("the coordinates do not broadcast together");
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

    pub(crate) fn at(&self, mut index: usize) -> [f64; 3] {
        let [mut i, mut j, mut k] = [0; 3];
        for Axis { length, strides } in &self.axes {
            // The last axis needs no division, and a plain list has no other.
            let (rest, along) =
                if index < *length { (0, index) } else { (index / length, index % length) };
            i += along * strides[0];
            j += along * strides[1];
            k += along * strides[2];
            index = rest;
        }
        let [x, y, z] = &self.coordinates;
        [x[i], y[j], z[k]]
    }
}
