//! Times the compiler on material files, for `scripts/benchmark_compiler.py`.
//!
//! It prints one line of JSON for each file: the median milliseconds from the loaded material to
//! WGSL text, and those of naga's validation. The library has compiled the material once before.

use std::error::Error;
use std::time::{Duration, Instant};

use graph_core::{Library, Material, Options, compile};

/// Runs `work` at least five times, and for at least a fifth of a second.
fn median_ms<T, E>(mut work: impl FnMut() -> Result<T, E>) -> Result<f64, E> {
    let (start, mut times) = (Instant::now(), Vec::new());
    while times.len() < 5 || start.elapsed() < Duration::from_millis(200) {
        let round = Instant::now();
        work()?;
        times.push(round.elapsed());
    }
    times.sort();
    Ok(times[times.len() / 2].as_secs_f64() * 1e3)
}

fn main() -> Result<(), Box<dyn Error>> {
    let (library, options) = (Library::builtin(), Options::default());
    for path in std::env::args_os().skip(1) {
        let material = Material::load(path.as_ref())?;
        let program = compile(&material, &library, &options)?;
        let compile = median_ms(|| compile(&material, &library, &options))?;
        let validate = median_ms(|| program.validate())?;
        println!("{{\"compile\": {compile}, \"validate\": {validate}}}");
    }
    Ok(())
}
