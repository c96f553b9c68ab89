//! One thread's buffers, and running a kernel with them.

use super::fft::{Fft, Group};
use super::memory::{Lines, zeros};
use super::roots::{GROUP, Roots};
use super::shape::{GLWE, N};
use super::simd::{Complex, InstructionSet, Job, MOST_LANES, Simd};
use bytemuck::cast_slice_mut;

/// The GLWEs that can meet a vector of the key while it is in the first cache. Wide vectors would
/// else wait for the second.
pub const TOGETHER: usize = 2;

/// One thread's buffers. What it transforms is in the order of its instruction set, which is the
/// same for all workspaces outside tests.
pub struct Workspace {
    set: InstructionSet,
    roots: &'static Roots,
    digits: Lines<u32>,
    outer: Lines<f64>,
    groups: Lines<f64>,
}

/// The same buffers, as vectors.
pub struct Buffers<'a, S: Simd> {
    pub digits: &'a mut [u32; N],
    /// A mask and a body, between the outer pass and the inner ones.
    pub outer: [&'a mut [Complex<S>]; 2],
    /// One group of the spectrum of each, for each GLWE in hand.
    pub groups: &'a mut [[Group<S>; 2]; TOGETHER],
}

/// Work that needs the FFT.
pub trait Task {
    fn run<S: Simd>(self, fft: Fft<S>, buffers: Buffers<S>);
}

impl Workspace {
    pub fn new() -> Self {
        Self::with(InstructionSet::best())
    }

    pub fn with(set: InstructionSet) -> Self {
        Self {
            set,
            roots: Roots::of(set.lanes()),
            digits: zeros(N),
            outer: zeros(GLWE),
            groups: zeros(TOGETHER * 4 * GROUP * MOST_LANES),
        }
    }

    pub fn instruction_set(&self) -> InstructionSet {
        self.set
    }

    pub(super) fn roots(&self) -> &'static Roots {
        self.roots
    }

    pub(super) fn run(&mut self, task: impl Task) {
        self.set.run(WithBuffers { workspace: self, task });
    }
}

/// The mask and the body of a GLWE's floats.
#[inline(always)]
pub fn halves<S: Simd>(glwe: &mut [f64]) -> [&mut [Complex<S>]; 2] {
    let (mask, body) = glwe[..GLWE].split_at_mut(N);
    [cast_slice_mut(mask), cast_slice_mut(body)]
}

struct WithBuffers<'a, T> {
    workspace: &'a mut Workspace,
    task: T,
}

impl<T: Task> Job for WithBuffers<'_, T> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Workspace { roots, digits, outer, groups, .. } = self.workspace;
        let buffers = Buffers {
            digits: &mut digits.as_chunks_mut().0[0],
            outer: halves::<S>(outer),
            groups: &mut cast_slice_mut(groups)[0],
        };
        self.task.run(Fft { simd, roots }, buffers);
    }
}
