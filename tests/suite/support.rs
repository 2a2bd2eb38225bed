//! A scratch folder to run roundel in, and readers for what it writes.

use crate::svg::Svg;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;

/// One unit of the plane is one pixel of a 400 × 200 picture, on nothing.
pub const CANVAS: &str = "--projection plane --bare --bbox 0,0,400,200 --size 400x200 --background transparent";

pub struct Folder(tempfile::TempDir);

pub struct Ran {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert!(!(stdout.clone() + &stderr).contains('\u{FDD3}'), "an option is not spelled: {stderr}");
        Self { code: output.status.code(), stdout, stderr }
    }

    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn says(self, words: &[&str]) -> Self {
        words.iter().for_each(|word| assert!(self.stderr.contains(word), "{word:?} is not in {:?}", self.stderr));
        self
    }

    /// With one message, and nothing on stdout.
    #[track_caller]
    pub fn fails(self, code: i32, words: &[&str]) {
        assert_eq!(
            (self.code, self.stderr.matches("roundel: error: ").count(), &*self.stdout),
            (Some(code), 1, ""),
            "{}",
            self.stderr
        );
        assert!(!self.says(words).stderr.contains("a fault in roundel"));
    }

    #[track_caller]
    pub fn symbols(self) -> Vec<Symbol> {
        let stdout = self.ok().stdout;
        csv::Reader::from_reader(stdout.as_bytes()).deserialize().map(|row| Symbol(row.unwrap())).collect()
    }

    /// The sum of the symbols' values.
    #[track_caller]
    pub fn total(self) -> f64 {
        column(&self.symbols(), "value").iter().sum()
    }

    /// One column of the symbols, as text.
    #[track_caller]
    pub fn texts(self, column: &str) -> Vec<String> {
        self.symbols().iter().map(|symbol| symbol.0[column].clone()).collect()
    }
}

#[derive(Debug, PartialEq)]
pub struct Symbol(pub HashMap<String, String>);

impl Symbol {
    pub fn number(&self, column: &str) -> f64 {
        self.0[column].parse().unwrap()
    }

    pub fn distance(&self, other: &Self) -> f64 {
        (self.number("px") - other.number("px")).hypot(self.number("py") - other.number("py"))
    }
}

pub fn column(symbols: &[Symbol], name: &str) -> Vec<f64> {
    symbols.iter().map(|symbol| symbol.number(name)).collect()
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With the table in `a.csv`.
    pub fn with(table: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write("a.csv", table);
        folder
    }

    /// With a column `t` of these cells in `a.csv`, whose rows have the values `v` of 1, 10, 100 and so on. The
    /// digits of a total then tell which rows are in it.
    pub fn with_column(cells: &[&str]) -> Self {
        let row = |(row, cell): (u32, &&str)| format!("\"{cell}\",{},48,{}\n", 10 * row + 1, 10u64.pow(row));
        Self::with(format!("t,lon,lat,v\n{}", (0..).zip(cells).map(row).collect::<String>()))
    }

    /// `symbols` of the values `v` that pass a filter.
    pub fn filtered(&self, arguments: &str, filter: &str) -> Ran {
        self.run(&format!("symbols {arguments} --value v --filter '{filter}'"))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_roundel"));
        command.args(shlex::split(arguments).unwrap()).current_dir(self.0.path());
        command.env("ROUNDEL_CACHE_DIR", self.path("cache"));
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        Ran::of(&mut self.command(arguments))
    }

    /// A shell line, with roundel on the path.
    pub fn shell(&self, line: &str) -> Ran {
        let folder = Path::new(env!("CARGO_BIN_EXE_roundel")).parent().unwrap();
        let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
        Ran::of(Command::new("sh").args(["-c", line]).env("PATH", path).current_dir(self.0.path()))
    }

    /// The picture as SVG, with what the command said.
    #[track_caller]
    pub fn drawn(&self, arguments: &str) -> (Svg, Ran) {
        let ran = self.run(&format!("render {arguments} -o out.svg")).ok();
        (Svg(String::from_utf8(self.read("out.svg")).unwrap()), ran)
    }

    #[track_caller]
    pub fn svg(&self, arguments: &str) -> Svg {
        self.drawn(arguments).0
    }

    #[track_caller]
    pub fn render(&self, arguments: &str) -> Picture {
        self.run(&format!("render {arguments} -o out.png")).ok();
        Picture::open(&self.path("out.png"))
    }
}

#[derive(Clone, PartialEq)]
pub struct Picture {
    pub width: usize,
    pub height: usize,
    pub pixels: Vec<[u8; 4]>,
}

impl Picture {
    pub fn open(path: &Path) -> Self {
        let mut reader = png::Decoder::new(std::io::Cursor::new(std::fs::read(path).unwrap())).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let info = reader.next_frame(&mut bytes).unwrap();
        let pixels = bytes
            .chunks(info.color_type.samples())
            .map(|p| [p[0], p[1], p[2], p.get(3).copied().unwrap_or(255)])
            .collect();
        Self { width: info.width as usize, height: info.height as usize, pixels }
    }

    pub fn at(&self, x: usize, y: usize) -> [u8; 4] {
        self.pixels[y * self.width + x]
    }

    /// The sum of a measure over the pixels within `reach` of a point.
    pub fn total(&self, [x, y]: [f64; 2], reach: f64, measure: impl Fn([u8; 4]) -> f64) -> f64 {
        let is_near = |index: usize| {
            ((index % self.width) as f64 + 0.5 - x).hypot((index / self.width) as f64 + 0.5 - y) <= reach
        };
        self.pixels.iter().enumerate().filter(|(index, _)| is_near(*index)).map(|(_, pixel)| measure(*pixel)).sum()
    }

    pub fn ink(&self, center: [f64; 2], reach: f64) -> f64 {
        self.total(center, reach, |pixel| f64::from(pixel[3]) / 255.0)
    }

    /// The share of pixels that differ by more than the threshold in some channel.
    pub fn differing(&self, other: &Self, threshold: u8) -> f64 {
        assert_eq!((self.width, self.height), (other.width, other.height));
        let differs = |(a, b): &(&[u8; 4], &[u8; 4])| (0..4).any(|channel| a[channel].abs_diff(b[channel]) > threshold);
        self.pixels.iter().zip(&other.pixels).filter(differs).count() as f64 / self.pixels.len() as f64
    }

    pub fn cropped(&self, [left, top, width, height]: [usize; 4]) -> Self {
        Self {
            width,
            height,
            pixels: (0..width * height).map(|index| self.at(left + index % width, top + index / width)).collect(),
        }
    }

    /// Each pixel is the mean of a square of them.
    pub fn shrunk(&self, by: usize) -> Self {
        let (width, height) = (self.width / by, self.height / by);
        let mean = |index: usize, channel: usize| {
            let cell = (0..by * by).map(|inner| {
                usize::from(self.at(index % width * by + inner % by, index / width * by + inner / by)[channel])
            });
            (cell.sum::<usize>() / (by * by)) as u8
        };
        Self {
            width,
            height,
            pixels: (0..width * height).map(|index| [0, 1, 2, 3].map(|channel| mean(index, channel))).collect(),
        }
    }
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "found {found}, expected {expected}");
}
