//! Arrays in version 1.0 of NumPy's format.

use std::io::{self, Write};

use radscat_modes::Complex64 as C;

const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";
const ALIGNMENT: usize = 64;

pub(crate) trait Element: Copy {
    const TYPE: &str;
    fn append_to(self, bytes: &mut Vec<u8>);
}

impl Element for f64 {
    const TYPE: &str = "<f8";
    fn append_to(self, bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(&self.to_le_bytes());
    }
}

impl Element for C {
    const TYPE: &str = "<c16";
    fn append_to(self, bytes: &mut Vec<u8>) {
        self.re.append_to(bytes);
        self.im.append_to(bytes);
    }
}

/// The last index of `shape` varies fastest in `values`.
pub(crate) fn write_npy<T: Element>(
    out: &mut dyn Write,
    shape: &[usize],
    values: &[T],
) -> io::Result<()> {
    let shape: String = shape.iter().map(|length| format!("{length}, ")).collect();
    let header = format!("{{'descr': '{}', 'fortran_order': False, 'shape': ({shape})}}", T::TYPE);
    let before = MAGIC.len() + size_of::<u16>();
    let length = (before + header.len() + 1).next_multiple_of(ALIGNMENT) - before;
    out.write_all(MAGIC)?;
    out.write_all(&(length as u16).to_le_bytes())?;
    writeln!(out, "{header:0$}", length - 1)?;
    let mut bytes = Vec::new();
    values.chunks(1 << 14).try_for_each(|chunk| {
        bytes.clear();
        chunk.iter().for_each(|value| value.append_to(&mut bytes));
        out.write_all(&bytes)
    })
}
