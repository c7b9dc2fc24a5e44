//! Field maps as the frames of a GIF.

use std::collections::HashMap;
use std::io::{self, Write};

use crate::colors::ColorScale;
use crate::picture::Picture;

/// Of the 256 colours, these serve the text and the lines.
const GREYS: u8 = 31;

/// A looping GIF that is written frame by frame. One palette serves all, so nothing flickers.
pub struct Animation<W: Write> {
    /// Until the first frame gives the size.
    out: Option<W>,
    encoder: Option<gif::Encoder<W>>,
    size: [u16; 2],
    hundredths: u16,
    palette: Vec<[u8; 3]>,
    nearest: HashMap<[u8; 3], u8>,
}

impl<W: Write> Animation<W> {
    /// Starts an animation of maps in this colour scale, each shown for `seconds`.
    pub fn new(out: W, scale: ColorScale, seconds: f64) -> Self {
        let mut palette = scale.colors(256 - usize::from(GREYS));
        palette.extend(
            (0..GREYS).map(|step| [(255 * u16::from(step) / u16::from(GREYS - 1)) as u8; 3]),
        );
        let hundredths = (100.0 * seconds).round() as u16;
        Self {
            out: Some(out),
            encoder: None,
            size: [0; 2],
            hundredths,
            palette,
            nearest: HashMap::new(),
        }
    }

    /// Appends a frame.
    pub fn push(&mut self, picture: &Picture) -> io::Result<()> {
        let [width, height] = picture.size().map(|length| length as u16);
        if let Some(out) = self.out.take() {
            let encoder = gif::Encoder::new(out, width, height, self.palette.as_flattened());
            let encoder = self.encoder.insert(encoder.map_err(io_error)?);
            encoder.set_repeat(gif::Repeat::Infinite).map_err(io_error)?;
            self.size = [width, height];
        }
        let Some(encoder) = self.encoder.as_mut().filter(|_| self.size == [width, height]) else {
            return Err(io::Error::other("the frames of an animation differ in size"));
        };
        let mut indices = Vec::with_capacity(picture.pixels().len());
        for run in picture.pixels().chunk_by(|a, b| a == b) {
            let index =
                self.nearest.entry(run[0]).or_insert_with(|| nearest(&self.palette, run[0]));
            indices.resize(indices.len() + run.len(), *index);
        }
        let (delay, buffer) = (self.hundredths, indices.into());
        let frame = gif::Frame { width, height, delay, buffer, ..gif::Frame::default() };
        encoder.write_frame(&frame).map_err(io_error)
    }

    /// Ends the file.
    pub fn finish(self) -> io::Result<()> {
        let encoder = self.encoder.ok_or_else(|| io::Error::other("the animation has no frame"))?;
        encoder.into_inner().map_err(io_error)?.flush()
    }
}

fn nearest(palette: &[[u8; 3]], color: [u8; 3]) -> u8 {
    let distance = |&index: &u8| -> u32 {
        let channels = palette[usize::from(index)].into_iter().zip(color);
        channels.map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
    };
    (0..=u8::MAX).min_by_key(distance).unwrap_or(0)
}

fn io_error(error: gif::EncodingError) -> io::Error {
    match error {
        gif::EncodingError::Io(error) => error,
        error => io::Error::other(error),
    }
}
