//! The real program: killed in the middle of an edit or of opening a file, or denied a window.
#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use super::crashes::autosaves;
use super::rig::{FILE, Fixture, chain};

/// A process that is killed, with no chance to tidy up, when this is dropped.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// A display of this test's own.
struct Display {
    name: String,
    _server: Running,
}

impl Display {
    fn start() -> Self {
        let arguments =
            ["-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0", "1280x720x24"];
        let server = Command::new("Xvfb")
            .args(arguments)
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn();
        let mut server =
            Running(server.expect("this test needs Xvfb, which scripts/test installs"));
        let mut number = String::new();
        BufReader::new(server.0.stdout.take().unwrap()).read_line(&mut number).unwrap();
        Self { name: format!(":{}", number.trim()), _server: server }
    }

    fn xdotool(&self, arguments: &[&str]) -> String {
        let output = Command::new("xdotool").args(arguments).env("DISPLAY", &self.name).output();
        String::from_utf8(
            output.expect("this test needs xdotool, which scripts/test installs").stdout,
        )
        .unwrap()
    }

    fn window(&self, title: &str) -> String {
        let search = || {
            self.xdotool(&["search", "--onlyvisible", "--name", title])
                .lines()
                .next()
                .map(str::to_owned)
        };
        wait_for(&format!("a window called {title}"), search)
    }

    fn launch(&self, fixture: &Fixture) -> Running {
        let mut editor = Command::new(crate::binary::path());
        editor.arg(fixture.path(FILE)).env("DISPLAY", &self.name).env_remove("WAYLAND_DISPLAY");
        editor.current_dir(fixture.path("")).env("XDG_DATA_HOME", fixture.path("data"));
        Running(editor.stderr(Stdio::null()).spawn().unwrap())
    }

    fn editor(&self, fixture: &Fixture) -> Running {
        let editor = self.launch(fixture);
        // With no window manager, nothing else gives it the keyboard.
        self.xdotool(&["windowfocus", "--sync", &self.window("^test .* Weft")]);
        editor
    }
}

fn wait_for<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(started.elapsed() < Duration::from_secs(180), "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

#[test]
fn work_survives_a_kill() {
    let mut material = chain();
    material["settings"] = serde_json::json!({ "shading": "unlit" });
    let (fixture, display) = (Fixture::with(material), Display::start());
    let original = fixture.read(FILE);

    let editor = display.editor(&fixture);
    display.xdotool(&["mousemove", "420", "120", "key", "space", "type", "checker\r"]);
    // The new node is under the pointer, so this leaves a drag of it unfinished.
    display.xdotool(&["mousedown", "1", "mousemove", "470", "150"]);
    wait_for("the autosave", || {
        autosaves(&fixture, "data/weft")
            .iter()
            .any(|text| text.contains("pattern.checker"))
            .then_some(())
    });
    drop(editor);
    display.xdotool(&["mouseup", "1"]);
    assert_eq!(fixture.read(FILE), original);

    let _editor = display.editor(&fixture);
    wait_for("the recovered tab", || {
        display
            .xdotool(&["key", "Return", "search", "--name", r"^test\* "])
            .lines()
            .next()
            .map(drop)
    });
    display.xdotool(&["key", "ctrl+s"]);
    wait_for("the saved file", || fixture.read(FILE).contains("pattern.checker").then_some(()));
    assert!(fixture.read(FILE).contains("noise.value"));
    wait_for("the autosave to go", || autosaves(&fixture, "data/weft").is_empty().then_some(()));
}

#[test]
fn a_file_that_was_being_opened_at_an_abort_is_not_opened_again_unasked() {
    use std::os::unix::process::ExitStatusExt as _;
    let (fixture, display) = (Fixture::with(chain()), Display::start());
    let mut editor = display.launch(&fixture);
    wait_for("the mark", || fixture.path("data/weft/opening").read_dir().ok()?.next().map(drop));
    // A stack overflow and a failed allocation end in this same signal.
    let abort = format!("kill -ABRT {}", editor.0.id());
    assert!(Command::new("sh").args(["-c", &abort]).status().unwrap().success());
    assert_eq!(editor.0.wait().unwrap().signal(), Some(6));

    std::fs::rename(fixture.path("data/weft"), fixture.path("state")).unwrap();
    let rig = fixture.start();
    rig.expect("Weft stopped the last time that it opened test");
    assert!(rig.editor().material().is_none());
}

#[test]
fn with_no_display_the_error_names_the_cause_and_no_source_file() {
    let fixture = Fixture::new();
    let mut editor = Command::new(crate::binary::path());
    editor.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
    let output = editor.env("XDG_DATA_HOME", fixture.path("data")).output().unwrap();
    let error = String::from_utf8_lossy(&output.stderr);
    assert!(!output.status.success() && error.contains("DISPLAY"), "{error}");
    assert!(!error.contains(".rs:"), "{error}");
}
