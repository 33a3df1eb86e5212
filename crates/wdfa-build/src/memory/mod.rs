//! How much memory a build may take. Only Linux tells how much there is.

mod control_group;
mod kernel_files;

use kernel_files::number_after;

/// A limit on memory, and what has set it.
///
/// ```
/// use wdfa_build::{MemoryBound, MemoryLimit};
///
/// let limit = MemoryLimit::of(Some(1 << 20)).expect("the caller has set one");
/// assert_eq!((limit.bytes(), limit.bound()), (1 << 20, MemoryBound::Caller));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MemoryLimit {
    bytes: u64,
    bound: MemoryBound,
}

/// What sets a [`MemoryLimit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MemoryBound {
    /// The caller has asked for this limit.
    Caller,
    /// The limit is 90% of the memory that the machine has available.
    Machine,
    /// The limit is 90% of what the control group, such as a Slurm job or a container, has left.
    ControlGroup,
    /// The limit is a third of `ulimit -v`, since thread stacks and spare capacity count there too.
    AddressSpace,
}

impl MemoryLimit {
    /// The limit that applies now, given the caller's explicit limit of `wanted` bytes, if there is one. It is the
    /// tightest [bound](MemoryBound), except that an explicit limit overrides those of the machine and the control group.
    pub fn of(wanted: Option<u64>) -> Option<Self> {
        let within = |bound| move |bytes| Self { bytes, bound };
        let chosen = wanted.map(within(MemoryBound::Caller)).or_else(|| {
            let machine = machine_available_bytes().map(within(MemoryBound::Machine));
            let group = control_group::available_bytes().map(within(MemoryBound::ControlGroup));
            let available = tighter(machine, group)?;
            Some(Self { bytes: available.bytes / 10 * 9, ..available })
        });
        let third_of_address_space = address_space_limit().map(|bytes| bytes / 3);
        tighter(chosen, third_of_address_space.map(within(MemoryBound::AddressSpace)))
    }

    /// The bytes that may be used.
    pub fn bytes(self) -> u64 {
        self.bytes
    }

    /// What would have to change to raise the limit.
    pub fn bound(self) -> MemoryBound {
        self.bound
    }
}

fn tighter(one: Option<MemoryLimit>, other: Option<MemoryLimit>) -> Option<MemoryLimit> {
    one.into_iter().chain(other).min_by_key(|limit| limit.bytes)
}

fn machine_available_bytes() -> Option<u64> {
    number_after("/proc/meminfo", "MemAvailable:").map(|kilobytes| kilobytes * 1024)
}

/// The bytes of [`MemoryLimit::of`]: the limit on memory that applies when the caller asks for `wanted`.
pub fn memory_limit(wanted: Option<u64>) -> Option<u64> {
    MemoryLimit::of(wanted).map(MemoryLimit::bytes)
}

/// The part of a [`memory_limit`] that the steps' estimates may add up to, at present 95%. The rest
/// is left for the program itself and its buffers, which no step counts. A
/// [`Builder`](crate::Builder) keeps this margin by itself; use it when making
/// [`Limits`](crate::Limits) for a single step.
pub fn limit_on_estimates(memory_limit: u64) -> u64 {
    let margin = memory_limit / 20;
    memory_limit - margin
}

/// The bytes of address space that `ulimit -v` allows this process, or `None` if there is no such
/// limit or the system does not tell. Thread stacks count towards it, so it also bounds the threads
/// that a build can use.
pub fn address_space_limit() -> Option<u64> {
    number_after("/proc/self/limits", "Max address space")
}
