//! The time from an edit to the new picture, and the longest UI frame on the way.

use std::error::Error;
use std::sync::Arc;
use std::time::{Duration, Instant};

use graph_core::{Input, Library, Literal, Material, Node};
use weft::editor::preview::{Preview, PreviewDocument};
use weft::editor::theme;

const ROUNDS: usize = 9;
const PANEL: egui::Vec2 = egui::vec2(340.0, 340.0);

struct Window {
    ctx: egui::Context,
    preview: Preview,
    subject: PreviewDocument,
}

#[derive(Clone, Copy)]
struct Timing {
    to_picture: Duration,
    longest_frame: Duration,
}

impl Window {
    fn frame(&mut self) -> Duration {
        let screen_rect = Some(egui::Rect::from_min_size(egui::Pos2::ZERO, PANEL));
        // The clock stands still, so that playback draws no frames of its own.
        let input = egui::RawInput { screen_rect, time: Some(0.0), ..Default::default() };
        let start = Instant::now();
        let mut output = self.ctx.run_ui(input, |ui| {
            self.preview.ui(ui);
            self.preview.update(Some(&self.subject));
        });
        let took = start.elapsed();
        output.textures_delta.clear();
        took
    }

    fn measure(&mut self, change: impl Fn(&mut Material, usize)) -> Vec<Timing> {
        (1..=ROUNDS).map(|round| self.edit(|material| change(material, round))).collect()
    }

    /// Applies `change`, and runs frames until the picture shows it.
    fn edit(&mut self, change: impl FnOnce(&mut Material)) -> Timing {
        // A pause, so that the edit does not count as part of a drag and get a smaller picture.
        std::thread::sleep(Duration::from_millis(200));
        change(Arc::make_mut(&mut self.subject.material));
        self.subject.revision += 1;
        let start = Instant::now();
        let mut longest_frame = self.frame();
        while self.preview.is_busy() {
            std::thread::sleep(Duration::from_millis(2));
            longest_frame = longest_frame.max(self.frame());
        }
        Timing { to_picture: start.elapsed(), longest_frame }
    }
}

/// Feeds the roughness from a chain of `length` nodes, which is a new shader for each length.
fn rewire(material: &mut Material, length: usize) {
    let mut source = Input::wire("bench_uv", "out");
    material.nodes.insert("bench_uv".to_owned(), Node::new("input.uv"));
    for index in 0..length {
        let (id, mut node) = (format!("bench_{index}"), Node::new("math.sin"));
        node.inputs.set("x", std::mem::replace(&mut source, Input::wire(&id, "out")));
        material.nodes.insert(id, node);
    }
    material.outputs.set("roughness", source);
}

/// Adds a chain that feeds nothing. It is not compiled, but each edit must check it.
fn add_unused_chain(material: &mut Material) {
    for index in 0..5000 {
        let mut node = Node::new("math.sin");
        if index > 0 {
            node.inputs.set("x", Input::wire(format!("crowd_{}", index - 1), "out"));
        }
        material.nodes.insert(format!("crowd_{index}"), node);
    }
}

fn set_metallic(material: &mut Material, value: f64) {
    material.outputs.set("metallic", Input::Literal(Literal::Number(value)));
}

fn median(timings: &[Timing]) -> f64 {
    let mut times: Vec<Duration> = timings.iter().map(|timing| timing.to_picture).collect();
    times.sort();
    times[times.len() / 2].as_secs_f64() * 1e3
}

fn main() -> Result<(), Box<dyn Error>> {
    let sample = *weft::samples::all().first().ok_or("there are no samples")?;
    let ctx = egui::Context::default();
    theme::install(&ctx);
    let subject = PreviewDocument {
        document: 0,
        revision: 0,
        material: Arc::new(sample.material()?),
        library: Arc::new(Library::builtin()),
        folder: concat!(env!("CARGO_MANIFEST_DIR"), "/../assets/samples").into(),
    };
    let mut window = Window { preview: Preview::new(&ctx), ctx, subject };
    let first = window.edit(|material| set_metallic(material, 0.0));

    // The time bar appears, and the picture is fitted to the room that is left.
    window.edit(|_| {});
    let start = window.preview.counters();
    let drag = |material: &mut Material, round: usize| set_metallic(material, round as f64 / 100.0);
    let new = window.measure(rewire);
    let earlier = window.measure(rewire);
    let value = window.measure(drag);
    window.edit(add_unused_chain);
    let crowded = window.measure(drag);

    let counters = window.preview.counters();
    if (counters.compiles - start.compiles, counters.frames - start.frames)
        != (ROUNDS as u64, 4 * ROUNDS as u64)
    {
        return Err(format!("unexpected work: {counters:?} {:?}", window.preview.problems()).into());
    }
    println!("{}; start-up to the first picture {:.0?}", sample.title(), first.to_picture);
    println!("{:<22}{:>14}{:>10}{:>20}", "edit", "to picture", "ratio", "longest UI frame");
    for (name, timings) in [
        ("a value", &value),
        ("an earlier structure", &earlier),
        ("a new structure", &new),
        ("a value, 5,000 nodes", &crowded),
    ] {
        let longest = timings.iter().map(|timing| timing.longest_frame).max().unwrap_or_default();
        let (time, ratio) = (median(timings), median(timings) / median(&value));
        println!("{name:<22}{time:>11.0} ms{ratio:>9.1}×{:>17.1} ms", longest.as_secs_f64() * 1e3);
    }
    Ok(())
}
