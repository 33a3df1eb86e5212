//! The choice of instructions at run time.

use multiversion::multiversion;

/// Runs a closure with vector and popcount instructions, if the processor has them.
///
/// Only code that is inlined into the closure gets those instructions. That is why the functions on
/// the hot paths are marked `#[inline(always)]`.
macro_rules! accelerated {
    (|| $body:expr) => {
        $crate::cpu::dispatch(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use accelerated;

/// Calls the version of `work` that suits the processor.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
#[inline]
pub(crate) fn dispatch<T>(work: impl FnOnce() -> T) -> T {
    work()
}
