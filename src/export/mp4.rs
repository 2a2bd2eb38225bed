//! MP4, by handing the frames to ffmpeg.

use super::animation::Animation;
use super::rasteriser::Rasteriser;
use roundel_core::error::{Error, Result};
use roundel_core::text::shortened;
use roundel_io::source::temporary::Temporary;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::process::{Command, Stdio};

/// Players guess the colours unless they are named. Newer ffmpegs take the names from the frames, and older ones from
/// the options.
const FILTERS: &str = "scale=out_color_matrix=bt709,format=yuv420p,\
    setparams=range=tv:colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1";
const OPTIONS: &str = "-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -movflags +faststart -f mp4 -y";
/// Those of H.264 that need no special hardware, the best first. Only the first can aim at a quality.
const ENCODERS: [&str; 4] = ["libx264", "libopenh264", "h264_videotoolbox", "h264_mf"];
/// Enough for sharp edges and small letters.
const BITS_PER_PIXEL: f64 = 1.5;
const OTHER_FORMATS: &str = "write .gif or .apng";

fn unstarted(cause: io::Error) -> Error {
    Error::device(format!("an .mp4 needs ffmpeg on the path ({cause}); install it, or {OTHER_FORMATS}"))
        .caused_by(cause)
}

fn failed(said: &[u8]) -> Error {
    let said = String::from_utf8_lossy(said);
    let line = said.lines().find(|line| line.contains("No space")).or(said.lines().next());
    let fix = format!("check that the temporary folder (TMPDIR) has room, or {OTHER_FORMATS}");
    Error::device(format!("ffmpeg failed: {}; {fix}", shortened(line.unwrap_or("it gave no reason"), 200)))
}

/// Fails at once if there is no ffmpeg, or it cannot make H.264.
pub fn encoder() -> Result<&'static str> {
    let listing = Command::new("ffmpeg").args(["-hide_banner", "-encoders"]).stdin(Stdio::null()).output();
    let listing = listing.map_err(unstarted)?;
    if !listing.status.success() {
        return Err(failed(&listing.stderr));
    }
    let listed = String::from_utf8_lossy(&listing.stdout);
    let is_listed = |name: &&str| listed.lines().any(|line| line.split_whitespace().nth(1) == Some(name));
    ENCODERS.into_iter().find(is_listed).ok_or_else(|| {
        Error::device(format!("this ffmpeg has no H.264 encoder; install one with libx264, or {OTHER_FORMATS}"))
    })
}

fn quality(encoder: &str, animation: &Animation) -> [String; 2] {
    let bits_per_second = animation.size.as_dvec2().element_product() * animation.fps * BITS_PER_PIXEL;
    match encoder {
        "libx264" => ["-crf".to_owned(), "18".to_owned()],
        _ => ["-b:v".to_owned(), format!("{:.0}", bits_per_second.clamp(1e6, 2e8))],
    }
}

pub fn write(animation: &Animation, rasteriser: &mut Rasteriser, out: &mut dyn Write) -> Result<()> {
    // ffmpeg must seek in its output. Linux lets that be a file with no name, which nothing can leave behind.
    let folder = (!cfg!(target_os = "linux")).then(Temporary::folder).transpose().map_err(Error::write)?;
    let named = folder.as_ref().map(|folder| folder.path().join("video"));
    let mut video = named.as_ref().map_or_else(tempfile::tempfile, File::create_new).map_err(Error::write)?;
    // Players need even sides.
    let (size, even, encoder) = (animation.size, animation.size.map(|side| side.next_multiple_of(2)), encoder()?);
    let mut ffmpeg = Command::new("ffmpeg")
        .args("-loglevel error -xerror -f rawvideo -pixel_format rgba".split(' '))
        .args(["-video_size", &format!("{}x{}", even.x, even.y), "-framerate", &animation.fps.to_string()])
        .args(["-i", "-", "-vf", FILTERS, "-c:v", encoder])
        .args(quality(encoder, animation))
        .args(OPTIONS.split(' '))
        .arg(named.as_deref().unwrap_or(Path::new("/dev/stdout")))
        .stdin(Stdio::piped())
        .stdout(video.try_clone().map_err(Error::write)?)
        .stderr(Stdio::piped())
        .spawn()
        .map_err(unstarted)?;
    let mut messages = ffmpeg.stderr.take().expect("a piped output");
    let listening = std::thread::spawn(move || {
        let mut said = Vec::new();
        messages.read_to_end(&mut said).ok();
        said
    });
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
    let (status, said) = (ffmpeg.wait().map_err(unstarted)?, listening.join().unwrap_or_default());
    // Some ffmpegs end well though they could not write the file's end.
    if !status.success() || String::from_utf8_lossy(&said).contains("Error ") {
        return Err(failed(&said));
    }
    sent?;
    if !is_whole(&mut video).unwrap_or(false) {
        return Err(failed(&said));
    }
    video.rewind().and_then(|()| io::copy(&mut video, out)).map(drop).map_err(Error::write)
}

/// Whether its boxes fill it exactly, with the index among them.
fn is_whole(video: &mut File) -> io::Result<bool> {
    let (end, mut at, mut has_index) = (video.seek(SeekFrom::End(0))?, 0, false);
    while at < end {
        let [mut size, mut name] = [[0; 4]; 2];
        video.seek(SeekFrom::Start(at))?;
        video.read_exact(&mut size)?;
        video.read_exact(&mut name)?;
        let mut long_size = u64::from(u32::from_be_bytes(size)).to_be_bytes();
        if u32::from_be_bytes(size) == 1 {
            video.read_exact(&mut long_size)?;
        }
        let size @ 8.. = u64::from_be_bytes(long_size) else { return Ok(false) };
        (at, has_index) = (at.saturating_add(size), has_index || name == *b"moov");
    }
    Ok(at == end && has_index)
}
