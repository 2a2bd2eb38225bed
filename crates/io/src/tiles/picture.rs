//! A raster tile, from PNG, JPEG or WebP.

use roundel_core::error::{Error, Result, SourceError};
use std::io::Cursor;

const MAX_SIDE: u32 = 2048;

pub struct Picture {
    pub side: usize,
    /// Premultiplied.
    pub texels: Vec<[u8; 4]>,
}

/// The width, the height, and one to four bytes for each pixel.
type Decoded = (u32, u32, Vec<u8>);

fn damaged(cause: impl Into<SourceError>) -> Error {
    let cause = cause.into();
    Error::data(format!("its picture is damaged ({cause})")).caused_by(cause)
}

pub fn avif_refusal() -> Error {
    Error::data("its tiles are AVIF, which roundel does not read; use PNG, JPEG or WebP")
}

fn check_size(width: u32, height: u32) -> Result<()> {
    if width != height || !(1..=MAX_SIDE).contains(&width) {
        return Err(Error::data(format!(
            "its picture is {width} × {height}, and must be a square of at most 2,048 pixels"
        )));
    }
    Ok(())
}

impl Picture {
    /// `None` if the bytes are no picture.
    pub fn decode(bytes: &[u8]) -> Option<Result<Self>> {
        let decoded = match bytes {
            [0x89, b'P', b'N', b'G', ..] => of_png(bytes),
            [0xff, 0xd8, 0xff, ..] => of_jpeg(bytes),
            [b'R', b'I', b'F', b'F', ..] => of_webp(bytes),
            _ if bytes.get(4..11) == Some(b"ftypavi") => Err(avif_refusal()),
            _ => return None,
        };
        Some(decoded.map(|(width, height, bytes)| {
            let texel = |channels: &[u8]| {
                let (rgb, alpha) = match *channels {
                    [grey, alpha] => ([grey; 3], alpha),
                    [r, g, b] => ([r, g, b], 255),
                    [r, g, b, alpha] => ([r, g, b], alpha),
                    _ => ([channels[0]; 3], 255),
                };
                let [r, g, b] = rgb.map(|channel| (u16::from(channel) * u16::from(alpha) / 255) as u8);
                [r, g, b, alpha]
            };
            let pixels = (width * height) as usize;
            let mut texels: Vec<[u8; 4]> = bytes.chunks((bytes.len() / pixels).max(1)).map(texel).collect();
            texels.resize(pixels, [0; 4]);
            Self { side: width as usize, texels }
        }))
    }
}

fn of_png(bytes: &[u8]) -> Result<Decoded> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let (width, height) = decoder.read_header_info().map_err(damaged)?.size();
    check_size(width, height)?;
    let mut reader = decoder.read_info().map_err(damaged)?;
    let mut pixels = vec![0; reader.output_buffer_size().unwrap_or(0)];
    reader.next_frame(&mut pixels).map_err(damaged)?;
    Ok((width, height, pixels))
}

fn of_jpeg(bytes: &[u8]) -> Result<Decoded> {
    let strict = zune_jpeg::zune_core::options::DecoderOptions::default().set_strict_mode(true);
    let mut decoder =
        zune_jpeg::JpegDecoder::new_with_options(zune_jpeg::zune_core::bytestream::ZCursor::new(bytes), strict);
    decoder.decode_headers().map_err(damaged)?;
    let (width, height) = decoder.info().map_or((0, 0), |info| (info.width.into(), info.height.into()));
    check_size(width, height)?;
    Ok((width, height, decoder.decode().map_err(damaged)?))
}

fn of_webp(bytes: &[u8]) -> Result<Decoded> {
    let mut decoder = image_webp::WebPDecoder::new(Cursor::new(bytes)).map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    check_size(width, height)?;
    let mut pixels = vec![0; decoder.output_buffer_size().unwrap_or(0)];
    decoder.read_image(&mut pixels).map_err(damaged)?;
    Ok((width, height, pixels))
}
