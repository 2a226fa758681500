//! The `weft` binary.

/// Compiling makes many small allocations, on which the system's allocator spends a sixth of a build.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    weft::cli::main()
}
