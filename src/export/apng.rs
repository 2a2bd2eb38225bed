//! Animated PNG. Each frame after the first holds only the region that has changed.

use super::animation::Animation;
use super::png::{ZlibStream, failed, header};
use super::rasteriser::Rasteriser;
use png::chunk;
use roundel_core::error::Result;
use std::io::Write;

pub fn write(animation: &Animation, rasteriser: &mut Rasteriser, out: &mut dyn Write) -> Result<()> {
    let is_opaque = animation.backdrop.is_none();
    let mut writer = header(animation.size, is_opaque, None, out)?;
    // It plays for ever.
    writer
        .write_chunk(chunk::acTL, [animation.count as u32, 0].map(u32::to_be_bytes).as_flattened())
        .map_err(failed)?;
    let (mut sequence, delay) = (0u32.., [100, (100.0 * animation.fps).round() as u16].map(u16::to_be_bytes));
    animation.each_frame(rasteriser, false, |frame, before| {
        let region = animation.changed(frame, before);
        let (mut next, origin) = (|| sequence.next().unwrap_or(0), region.origin.as_uvec2());
        let place = [next(), region.size.x, region.size.y, origin.x, origin.y].map(u32::to_be_bytes);
        // The two zeros keep a frame for the next, whose pixels replace its own.
        writer
            .write_chunk(chunk::fcTL, &[place.as_flattened(), delay.as_flattened(), &[0, 0]].concat())
            .map_err(failed)?;
        let (pixels, mut stream) = (animation.rows(frame, region).collect::<Vec<_>>().concat(), ZlibStream::new());
        let data = [stream.add(pixels.as_flattened(), region.size.x, is_opaque)?, stream.end()].concat();
        let written = match before {
            None => writer.write_chunk(chunk::IDAT, &data),
            Some(_) => writer.write_chunk(chunk::fdAT, &[&next().to_be_bytes()[..], &data].concat()),
        };
        written.map_err(failed)
    })?;
    writer.finish().map_err(failed)
}
