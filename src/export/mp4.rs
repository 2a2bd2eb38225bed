//! MP4, by handing the frames to ffmpeg.

use super::animation::Animation;
use super::rasteriser::Rasteriser;
use roundel_core::error::{Error, Result};
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::process::{Command, Stdio};

/// Players need even sides, and guess the colours unless they are named.
const FILTERS: &str = "scale=out_color_matrix=bt709,format=yuv420p";
const OPTIONS: &str =
    "-crf 18 -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -movflags +faststart -f mp4 -y";

fn unstarted(cause: io::Error) -> Error {
    Error::device(format!("an .mp4 needs ffmpeg on the path ({cause}); install it, or write .gif or .apng"))
        .caused_by(cause)
}

/// Fails at once if there is no ffmpeg.
pub fn check() -> Result<()> {
    Command::new("ffmpeg").arg("-version").stdin(Stdio::null()).output().map(drop).map_err(unstarted)
}

pub fn write(animation: &Animation, rasteriser: &mut Rasteriser, out: &mut dyn Write) -> Result<()> {
    // ffmpeg must seek in its output. Linux lets that be a file with no name, which an interruption cannot leave
    // behind.
    let named = (!cfg!(target_os = "linux")).then(tempfile::NamedTempFile::new).transpose().map_err(Error::write)?;
    let mut video = named.as_ref().map_or_else(tempfile::tempfile, |named| named.reopen()).map_err(Error::write)?;
    let mut messages = tempfile::tempfile().map_err(Error::write)?;
    let shared = |file: &File| file.try_clone().map_err(Error::write);
    let (size, even) = (animation.size, animation.size.map(|side| side.next_multiple_of(2)));
    let mut ffmpeg = Command::new("ffmpeg")
        .args("-loglevel error -f rawvideo -pixel_format rgba".split(' '))
        .args(["-video_size", &format!("{}x{}", even.x, even.y), "-framerate", &animation.fps.to_string()])
        .args(["-i", "-", "-vf", FILTERS])
        .args(OPTIONS.split(' '))
        .arg(named.as_ref().map_or(Path::new("/dev/stdout"), |named| named.path()))
        .stdin(Stdio::piped())
        .stdout(shared(&video)?)
        .stderr(shared(&messages)?)
        .spawn()
        .map_err(unstarted)?;
    let (mut pipe, mut padded) = (ffmpeg.stdin.take().expect("a piped input"), Vec::new());
    let sent = animation.each_frame(rasteriser, true, |frame, _| {
        // An odd side repeats its last pixels.
        padded.clear();
        for y in 0..even.y {
            let row = &frame[(y.min(size.y - 1) * size.x) as usize..][..size.x as usize];
            padded.extend(row);
            padded.extend(row.last().filter(|_| even.x > size.x));
        }
        pipe.write_all(padded.as_flattened())
            .map_err(|cause| Error::device(format!("ffmpeg stopped early ({cause})")).caused_by(cause))
    });
    drop(pipe);
    if !ffmpeg.wait().map_err(unstarted)?.success() {
        let mut said = Vec::new();
        messages.rewind().and_then(|()| messages.take(1000).read_to_end(&mut said)).ok();
        let said = String::from_utf8_lossy(&said);
        let said = said.lines().next().unwrap_or("it gave no reason");
        return Err(Error::device(format!(
            "ffmpeg failed: {said}; write .gif or .apng, or use an ffmpeg with libx264"
        )));
    }
    sent.and_then(|()| video.rewind().and_then(|()| io::copy(&mut video, out)).map(drop).map_err(Error::write))
}
