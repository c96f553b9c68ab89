//! Buffers for vectors, and fetching a key before it is needed.

use super::simd::Simd;
use aligned_vec::{ABox, ConstAlign, avec};
use bytemuck::Pod;
use memmap2::MmapMut;
use std::alloc::{Layout, handle_alloc_error};
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

/// The bytes of a cache line, and of the widest vector.
pub const LINE: usize = 64;

/// A slice that starts on a cache line.
pub type Lines<T> = ABox<[T], ConstAlign<LINE>>;

pub fn zeros<T: Pod>(length: usize) -> Lines<T> {
    avec![[LINE]| T::zeroed(); length].into_boxed_slice()
}

/// A slice for a key. Every bootstrap reads tens of megabytes, so it asks for huge pages.
pub struct Pages<T>(MmapMut, PhantomData<T>);

impl<T: Pod> Pages<T> {
    pub fn zeros(length: usize) -> Self {
        let layout = Layout::array::<T>(length).expect("keys have fixed sizes");
        let pages = MmapMut::map_anon(layout.size()).unwrap_or_else(|_| handle_alloc_error(layout));
        // Small pages are only slower.
        #[cfg(target_os = "linux")]
        let _ = pages.advise(memmap2::Advice::HugePage);
        Self(pages, PhantomData)
    }
}

impl<T: Pod> Deref for Pages<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        bytemuck::cast_slice(&self.0)
    }
}

impl<T: Pod> DerefMut for Pages<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.0)
    }
}

/// Walks through memory that will be read soon. The FFT fetches at each butterfly, so the
/// key arrives while the processor computes, and not while it waits.
pub struct Ahead<const LINES: usize> {
    address: *const u8,
    stride: usize,
}

impl Ahead<0> {
    pub const NOTHING: Self = Self { address: std::ptr::null(), stride: 0 };
}

impl<const LINES: usize> Ahead<LINES> {
    /// Covers `bytes` from `start` in so many calls, which must be enough at `LINES` each.
    #[inline(always)]
    pub fn new<T>(start: *const T, bytes: usize, calls: usize) -> Self {
        Self { address: start.cast(), stride: bytes.div_ceil(calls * LINES) }
    }

    #[inline(always)]
    pub fn fetch(&mut self, simd: impl Simd) {
        for _ in 0..LINES {
            simd.prefetch(self.address);
            self.address = self.address.wrapping_add(self.stride);
        }
    }

    /// For a loop over vectors of floats. It counts as one call at four lanes, and two at eight.
    #[inline(always)]
    pub fn fetch_by_lanes<S: Simd>(&mut self, simd: S) {
        for _ in 0..S::LANES / 4 {
            self.fetch(simd);
        }
    }
}
