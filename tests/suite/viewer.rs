//! The real viewer in a real window, under Xvfb or Weston, and driven by xdotool.

use crate::support::*;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

/// Ends with the test, however that ends.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

struct Desktop {
    viewer: Process,
    _servers: Vec<Process>,
    display: String,
    window: String,
    folder: Folder,
}

#[track_caller]
fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    while start.elapsed() < Duration::from_secs(40) {
        if let Some(found) = attempt() {
            return found;
        }
        std::thread::sleep(Duration::from_millis(150));
    }
    panic!("never saw {what}");
}

/// A display whose screen is kept in the folder, and its name.
fn xvfb(folder: &Folder) -> (Process, String) {
    let mut server = Command::new("Xvfb");
    server
        .args(["-displayfd", "1", "-screen", "0", "1000x800x24", "-nolisten", "tcp", "-noreset", "-fbdir"])
        .arg(folder.path(""));
    let mut server =
        Process(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("Xvfb; scripts/test installs it"));
    let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    (server, format!(":{number}"))
}

impl Desktop {
    fn new(folder: Folder, arguments: &str, environment: &[(&str, &str)]) -> Self {
        let (server, display) = xvfb(&folder);
        let mut viewer = folder.command(&format!("view {arguments}"));
        viewer
            .env("DISPLAY", &display)
            .env_remove("WAYLAND_DISPLAY")
            .env("WINIT_X11_SCALE_FACTOR", "1")
            .envs(environment.iter().copied());
        let viewer = Process(viewer.stdout(Stdio::null()).spawn().unwrap());
        Self { viewer, _servers: vec![server], display, window: String::new(), folder }.focused("--name roundel.*a.csv")
    }

    /// The viewer as a Wayland client of Weston, which fills 600 × 400 pixels of the X screen with it.
    fn on_wayland(folder: Folder, arguments: &str) -> Self {
        let (server, display) = xvfb(&folder);
        let mut weston = Command::new("weston");
        weston.args(["--backend=x11-backend.so", "--use-pixman", "--shell=kiosk-shell.so", "--no-config"]);
        weston.args(["--width=600", "--height=400", "--socket=wayland-test", "--idle-time=0"]);
        weston.env("DISPLAY", &display).env("XDG_RUNTIME_DIR", folder.path("")).stderr(Stdio::null());
        let weston = Process(weston.spawn().expect("Weston; scripts/test installs it"));
        eventually("Weston's socket", || folder.path("wayland-test").exists().then_some(()));
        let mut viewer = folder.command(&format!("view {arguments}"));
        viewer.env_remove("DISPLAY").env("WAYLAND_DISPLAY", "wayland-test").env("XDG_RUNTIME_DIR", folder.path(""));
        let viewer = Process(viewer.stdout(Stdio::null()).spawn().unwrap());
        let desktop = Self { viewer, _servers: vec![weston, server], display, window: String::new(), folder };
        let desktop = desktop.focused("--class weston");
        desktop.xdotool("windowmove WINDOW 0 0");
        desktop
    }

    fn focused(mut self, search: &str) -> Self {
        let find = || Some(self.tool("xdotool", &format!("search --onlyvisible {search}"))).filter(|id| !id.is_empty());
        self.window = eventually("the window", find).trim().to_owned();
        self.xdotool("windowfocus --sync WINDOW mousemove 990 790");
        self
    }

    fn tool(&self, program: &str, arguments: &str) -> String {
        Ran::of(Command::new(program).args(arguments.split(' ')).env("DISPLAY", &self.display)).stdout
    }

    fn xdotool(&self, arguments: &str) {
        self.tool("xdotool", &arguments.replace("WINDOW", &self.window));
    }

    /// The top left of the screen, from the XWD file that Xvfb keeps.
    fn screenshot(&self, width: usize, height: usize) -> Picture {
        let bytes = self.folder.read("Xvfb_screen0");
        let pixels = bytes[bytes.len() - 4 * 1000 * 800..].chunks(4).map(|bgr| [bgr[2], bgr[1], bgr[0], 255]).collect();
        Picture { width: 1000, height: 800, pixels }.cropped([0, 0, width, height])
    }

    /// Waits until the red symbols are at these places, and nowhere else but the legend.
    #[track_caller]
    fn expect_symbols(&self, places: &[[usize; 2]]) {
        self.expect_symbols_above(800, places);
    }

    #[track_caller]
    fn expect_symbols_above(&self, height: usize, places: &[[usize; 2]]) {
        let is_red = |pixel: [u8; 4]| pixel == [255, 0, 0, 255];
        eventually(&format!("symbols at {places:?}"), || {
            let shot = self.screenshot(1000, height);
            let mut red = (0..shot.pixels.len()).filter(|index| is_red(shot.pixels[*index]));
            let is_expected = |index: usize| {
                places.iter().any(|[x, y]| x.abs_diff(index % 1000) <= 41 && y.abs_diff(index / 1000) <= 41)
            };
            (places.iter().all(|[x, y]| is_red(shot.at(*x, *y))) && red.all(is_expected)).then_some(())
        });
    }

    /// Waits until the copied command draws what the window shows, and gives that command.
    #[track_caller]
    fn expect_copied_command_to_match(&self, width: usize, height: usize) -> String {
        eventually("the window match its command", || {
            self.xdotool("mousemove 990 790 key c sleep 0.3 key Escape sleep 0.3");
            let command = Some(self.tool("xclip", "-o -selection clipboard"))
                .filter(|text| text.starts_with("roundel render "))?;
            self.folder.shell(&command).ok();
            let rendered = Some(Picture::open(&self.folder.path("map.png")))
                .filter(|picture| (picture.width, picture.height) == (width, height))?;
            // The top holds the options button.
            let below = [0, height / 4, width, height - height / 4];
            (self.screenshot(width, height).cropped(below).differing(&rendered.cropped(below), 40) < 0.0005)
                .then_some(command)
        })
    }
}

#[test]
fn drag_wheel_hover_pin_resize_and_save_do_what_they_say() {
    let folder = Folder::with("x,y,v,name\n290,200,50,west\n310,200,50,east\n");
    let options =
        "--value v --label name --projection plane --bare --bbox 0,0,600,400 --size 600x400 --max-radius 20 --fill red";
    let mut desktop = Desktop::new(folder, &format!("a.csv {options}"), &[]);
    desktop.expect_symbols(&[[300, 200]]);

    desktop.xdotool("mousemove 100 300 mousedown 1 mousemove 120 310 mousemove 160 340 mouseup 1");
    desktop.expect_symbols(&[[360, 240]]);
    // winit takes both the press and the release of a synthetic wheel click for a notch.
    desktop.xdotool("mousemove 360 240 click --repeat 3 --delay 30 4");
    desktop.expect_symbols(&[[280, 240], [440, 240]]);

    let beside = |desktop: &Desktop| {
        desktop.screenshot(600, 400).cropped([305, 262, 60, 40]).pixels.iter().any(|pixel| pixel[0] < 128)
    };
    assert!(!beside(&desktop));
    desktop.xdotool("mousemove 281 241");
    eventually("a tooltip", || beside(&desktop).then_some(()));
    let saved = eventually("the pinned symbol's rows", || {
        // The second click is on "Save as CSV".
        desktop.xdotool("mousemove 281 241 sleep 0.4 click 1 sleep 0.5 mousemove 50 103 sleep 0.5 click 1 sleep 0.5");
        std::fs::read_to_string(desktop.folder.path("roundel-rows-1.csv")).ok()
    });
    assert_eq!(saved, "x,y,v,name\n290,200,50,west\n");

    desktop.xdotool("key Escape windowsize WINDOW 1 1 sleep 0.3 windowunmap WINDOW sleep 0.3 windowmap WINDOW windowsize WINDOW 800 500 windowfocus --sync WINDOW");
    desktop.expect_symbols(&[[380, 290], [540, 290]]);
    desktop.xdotool("key Right");
    desktop.expect_symbols(&[[220, 290], [380, 290]]);

    let command = desktop.expect_copied_command_to_match(800, 500);
    let symbols = desktop.folder.shell(&command.replace("render", "symbols").replace(" -o map.png", "")).symbols();
    assert_eq!(column(&symbols, "px").iter().map(|px| px.round()).collect::<Vec<_>>(), [220.0, 380.0]);
    desktop.xdotool("key s");
    eventually("the saved picture", || desktop.folder.path("roundel-1.png").exists().then_some(()));
    assert!(Picture::open(&desktop.folder.path("roundel-1.png")) == Picture::open(&desktop.folder.path("map.png")));

    desktop.xdotool("key q");
    assert!(eventually("the viewer end", || desktop.viewer.0.try_wait().unwrap()).success());
}

#[test]
fn a_map_on_a_dense_display_matches_its_command_on_both_back_ends() {
    let mut rng = fastrand::Rng::with_seed(60);
    let rows: String =
        (0..3000).map(|_| format!("{},{}\n", rng.f64().powi(2) * 20.0, 40.0 + rng.f64() * 10.0)).collect();
    for backend in ["vulkan", "gl"] {
        let desktop = Desktop::new(
            Folder::with(format!("lon,lat\n{rows}")),
            "a.csv --size 450x350",
            &[("WINIT_X11_SCALE_FACTOR", "2"), ("WGPU_BACKEND", backend)],
        );
        let first = desktop.expect_copied_command_to_match(900, 700);
        desktop.xdotool(
            "key plus sleep 0.5 mousemove 500 400 mousedown 1 mousemove 440 380 sleep 0.2 mousemove 300 350 mouseup 1",
        );
        let moved = desktop.expect_copied_command_to_match(900, 700);
        assert!(first != moved && moved.contains("--pixel-ratio=2"));
    }
}

const TWO_POINTS: &str = "x,y,v\n290,200,50\n310,200,50\n";
const ON_A_PLANE: &str =
    "a.csv --value v --projection plane --bare --bbox 0,0,600,400 --size 600x400 --max-radius 20 --fill red";

#[test]
fn saving_while_the_window_is_resized_ends_nothing() {
    let mut desktop = Desktop::new(Folder::with(TWO_POINTS), &format!("{ON_A_PLANE} --pixel-ratio 12"), &[]);
    desktop.expect_symbols(&[[300, 200]]);
    // A large picture is drawn in many tiles, each of which is submitted while the surface keeps changing.
    desktop.xdotool("key s");
    let mut step = 0;
    eventually("the saved picture", || {
        let resizes: String =
            (step..step + 20).map(|step| format!("windowsize WINDOW {} 400 sleep 0.01 ", 600 + step % 97)).collect();
        desktop.xdotool(resizes.trim());
        step += 20;
        assert_eq!(desktop.viewer.0.try_wait().unwrap(), None, "the viewer ended");
        desktop.folder.path("roundel-1.png").exists().then_some(())
    });
    desktop.xdotool("windowsize WINDOW 800 500");
    desktop.expect_symbols(&[[400, 250]]);
}

#[test]
fn the_viewer_is_dragged_zoomed_and_saved_on_wayland() {
    let mut desktop = Desktop::on_wayland(Folder::with(TWO_POINTS), ON_A_PLANE);
    desktop.expect_symbols(&[[300, 200]]);
    desktop.xdotool("mousemove 90 290 sleep 0.2 mousemove 100 300 sleep 0.2 mousedown 1 mousemove 120 310 sleep 0.1 mousemove 160 340 sleep 0.1 mouseup 1");
    desktop.expect_symbols(&[[360, 240]]);
    desktop.xdotool("mousemove 360 240 sleep 0.2 click --repeat 6 --delay 4 4");
    desktop.expect_symbols(&[[280, 240], [440, 240]]);
    desktop.xdotool("key s");
    eventually("the saved picture", || desktop.folder.path("roundel-1.png").exists().then_some(()));
    assert_eq!(Picture::open(&desktop.folder.path("roundel-1.png")).at(440, 240), [255, 0, 0, 255]);
    desktop.xdotool("key q");
    assert!(eventually("the viewer end", || desktop.viewer.0.try_wait().unwrap()).success());
}

#[test]
fn the_time_bar_a_brush_and_the_lasso_choose_the_rows() {
    let table = "year,x,y,v,depth\n2000,100,300,50,0\n2001,200,200,50,30\n2002,300,300,50,70\n2003,500,200,50,100\n";
    // The map is 400 px high, above a histogram of 100 and the time bar.
    let options = ON_A_PLANE.replace("600x400", "600x572");
    let desktop = Desktop::new(Folder::with(table), &format!("{options} --time year --brush depth --fps 1"), &[]);
    let places = [[100, 100], [200, 200], [300, 100], [500, 200]];
    let drag = |path: &[[usize; 2]]| {
        let moves: Vec<String> = path.iter().map(|[x, y]| format!("mousemove {x} {y} sleep 0.25")).collect();
        desktop.xdotool(&format!("{} mousedown 1 sleep 0.25 {} mouseup 1", moves[0], moves[1..].join(" ")));
    };
    let [year_2000, year_2001, year_2002, year_2003] = [195, 307, 419, 530].map(|x| [x, 530]);
    desktop.expect_symbols_above(400, &places[..1]);
    desktop.xdotool("key period");
    desktop.expect_symbols_above(400, &places[1..2]);
    // Play, and then the first step.
    desktop.xdotool("mousemove 70 531 sleep 0.3 click 1");
    desktop.expect_symbols_above(400, &places[3..]);
    desktop.xdotool("key space mousemove 195 530 sleep 0.3 click 1");
    desktop.expect_symbols_above(400, &places[..1]);

    drag(&[year_2002, year_2001, year_2000]);
    desktop.expect_symbols_above(400, &places[..3]);
    drag(&[year_2002, [470, 530], year_2003]);
    desktop.expect_symbols_above(400, &places[1..]);
    drag(&[[60, 460], [200, 460], [340, 460]]);
    desktop.expect_symbols_above(400, &places[1..3]);
    let command = desktop.expect_copied_command_to_match(600, 400);
    assert!(command.contains("--window=2001-01-01..2003-01-01") && command.contains("--brush"), "{command}");

    // Around three rows, of which one is outside the window and one outside the brush.
    desktop.xdotool("keydown ctrl");
    drag(&[[70, 70], [150, 70], [260, 160], [560, 160], [560, 260], [70, 260]]);
    desktop.xdotool("keyup ctrl");
    let saved = eventually("the lasso's rows", || {
        desktop.xdotool("sleep 0.5 key r sleep 0.5");
        std::fs::read_to_string(desktop.folder.path("roundel-rows-1.csv")).ok()
    });
    assert_eq!(saved, "year,x,y,v,depth\n2001,200,200,50,30\n");
}

#[test]
fn saves_that_are_begun_together_or_just_before_quitting_are_all_written() {
    let mut desktop = Desktop::new(Folder::with(TWO_POINTS), &format!("{ON_A_PLANE} --pixel-ratio 6"), &[]);
    desktop.expect_symbols(&[[300, 200]]);
    let corners = ["400 100", "400 300", "200 300"].map(|at| format!("mousemove {at} sleep 0.25")).join(" ");
    desktop.xdotool(&format!(
        "keydown ctrl mousemove 200 100 sleep 0.25 mousedown 1 sleep 0.25 {corners} mouseup 1 keyup ctrl"
    ));
    desktop.xdotool("sleep 0.3 key --delay 1 s s r q");
    assert!(eventually("the viewer end", || desktop.viewer.0.try_wait().unwrap()).success());
    assert_eq!(desktop.folder.read("roundel-rows-1.csv"), TWO_POINTS.as_bytes());
    assert!(desktop.folder.read("roundel-1.png") == desktop.folder.read("roundel-2.png"));
}

#[test]
fn a_warning_is_shown() {
    let folder = Folder::with(TWO_POINTS.replace(",v", ",rate"));
    let (_server, display) = xvfb(&folder);
    let mut viewer = folder.command(&format!("view {ON_A_PLANE} --value rate"));
    let said = std::fs::File::create(folder.path("said")).unwrap();
    let _viewer = Process(viewer.env("DISPLAY", display).env_remove("WAYLAND_DISPLAY").stderr(said).spawn().unwrap());
    // The terminal hears each notice as the window shows it.
    let has_warned = || String::from_utf8_lossy(&folder.read("said")).contains("roundel: warning: \"rate\" seems");
    eventually("the warning", || has_warned().then_some(()));
}
