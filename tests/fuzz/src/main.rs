//! Fuzzes the parser that `WEFT_READER` names. `scripts/fuzz` runs it.
#![no_main]

#[path = "../../src/hostile/mutate.rs"]
mod mutate;
#[path = "../../src/hostile/readers.rs"]
mod readers;

use std::sync::LazyLock;

static READER: LazyLock<fn(&str) -> bool> = LazyLock::new(|| {
    match std::env::var("WEFT_READER").as_deref() {
        Ok("material") => readers::material,
        Ok("fragment") => readers::fragment,
        Ok("pipeline") => readers::pipeline,
        Ok("materialx") => readers::materialx,
        _ => panic!("WEFT_READER must be material, fragment, pipeline or materialx"),
    }
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(text) = fragment_lib::text::decode(bytes.to_vec()) {
        READER(&text);
    }
});

libfuzzer_sys::fuzz_mutator!(|bytes: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let mut random = fastrand::Rng::with_seed(seed.into());
    let text = str::from_utf8(&bytes[..size]).ok().filter(|_| random.u8(..4) != 0);
    match text.map(|text| mutate::mutate(text, &mut random)).filter(|text| text.len() <= max_size) {
        Some(text) => {
            bytes[..text.len()].copy_from_slice(text.as_bytes());
            text.len()
        }
        None => libfuzzer_sys::fuzzer_mutate(bytes, size, max_size),
    }
});
