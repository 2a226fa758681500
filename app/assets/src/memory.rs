//! Asks whether memory can be had, before work that would abort the process without it.
//!
//! Decoders allocate in ways that cannot fail softly. So what they will need at their peak is
//! reserved and given back untouched, which costs no more than a call to the system.

/// For the small allocations that go with the large ones.
const SLACK: u64 = 16 << 20;

/// The error completes a sentence about the file that needs the `bytes`.
pub fn room_for(bytes: u64) -> Result<(), String> {
    let wanted = usize::try_from(bytes.saturating_add(SLACK)).unwrap_or(usize::MAX);
    let mut trial = Vec::<u8>::new();
    let reserved = trial.try_reserve_exact(wanted);
    // An allocation that nothing sees may be optimised into a success.
    std::hint::black_box(&trial);
    reserved
        .map_err(|_| format!("needs about {} MB of memory, which is not to be had", wanted >> 20))
}
