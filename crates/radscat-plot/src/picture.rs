//! A finished picture.

use std::io::{self, Write};

/// Pixels a metre at 300 dots an inch, which makes a picture about one journal column wide.
const PRINT_DENSITY: u32 = 11_811;

/// Rows of RGB pixels, from the top.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    pub(crate) width: usize,
    pub(crate) bytes: Vec<u8>,
}

impl Picture {
    /// The width and the height in pixels.
    pub fn size(&self) -> [usize; 2] {
        [self.width, self.pixels().len() / self.width]
    }

    /// The pixels, row by row from the top.
    pub fn pixels(&self) -> &[[u8; 3]] {
        self.bytes.as_chunks().0
    }

    /// Encodes the picture as PNG.
    pub fn write_png(&self, out: impl Write) -> io::Result<()> {
        let [width, height] = self.size();
        let mut encoder = png::Encoder::new(out, width as u32, height as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_pixel_dims(Some(png::PixelDimensions {
            xppu: PRINT_DENSITY,
            yppu: PRINT_DENSITY,
            unit: png::Unit::Meter,
        }));
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&self.bytes)?;
        Ok(writer.finish()?)
    }
}
