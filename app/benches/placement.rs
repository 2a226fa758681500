//! The time to draw samples under automatic placement, against the per-pixel reference.

use std::error::Error;
use std::time::Instant;

use graph_core::{Library, Placement};
use weft::mesh::Shape;
use weft::render::{Background, Camera, Gpu, Renderer, Scene, Settings, Sky, Textures, Viewport};

const SAMPLES: [&str; 6] = ["hologram", "shield", "toon", "brick", "marble", "molten_rock"];
const SIDE: u32 = 768;
const ROUNDS: usize = 11;

fn main() -> Result<(), Box<dyn Error>> {
    let (renderer, library, shape) =
        (Renderer::new(Gpu::headless()?), Library::builtin(), Shape::Sphere.mesh());
    let (mesh, environment, textures) =
        (renderer.upload_mesh(&shape)?, renderer.environment(Sky::Studio), Textures::new());
    println!("{}, {SIDE} pixels a side\n", renderer.gpu().adapter_name());
    println!("| Sample | `pixel` | `auto` | Ratio |\n|---|---|---|---|");
    for sample in weft::samples::all().into_iter().filter(|sample| SAMPLES.contains(&sample.name)) {
        let material = sample.material()?;
        let mut ways = Vec::new();
        for placement in [Placement::Pixel, Placement::Auto] {
            let camera = Camera::framing(&shape.bounds());
            let mut settings = Settings {
                camera,
                msaa: false,
                background: Background::Transparent,
                ..Settings::default()
            };
            settings.options.placement = placement;
            ways.push((
                renderer.prepare(&material, &library, &mesh, &settings)?,
                settings,
                Vec::new(),
            ));
        }
        // The two alternate, so that both run under the same load. The median leaves out the first
        // draw.
        let mut viewport = Viewport::new(&renderer);
        for _ in 0..ROUNDS {
            for (prepared, settings, times) in &mut ways {
                let start = Instant::now();
                viewport.draw_linear(
                    &Scene {
                        prepared,
                        material: &material,
                        textures: &textures,
                        environment: &environment,
                        settings,
                    },
                    [SIDE; 2],
                )?;
                renderer.gpu().wait()?;
                times.push(start.elapsed());
            }
        }
        let [pixel, auto] =
            [0, 1].map(|way| ways[way].2.select_nth_unstable(ROUNDS / 2).1.as_secs_f64() * 1e3);
        println!("| {} | {pixel:.1} ms | {auto:.1} ms | {:.2}× |", sample.name, pixel / auto);
    }
    Ok(())
}
