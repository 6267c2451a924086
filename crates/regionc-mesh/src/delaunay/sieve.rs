//! Filtering without a branch, for choices that are as good as random: each item is written, and
//! the choice decides only whether the next one goes over it.

/// Adds to `list` what is wanted of the items that `fill` offers, which are at most `most`.
#[inline(always)]
pub(super) fn extend_with<T: Copy + Default>(
    list: &mut Vec<T>,
    most: usize,
    fill: impl FnOnce(&mut Sieve<T>),
) {
    let kept = list.len();
    list.resize(kept + most, T::default());
    let mut sieve = Sieve { places: list, kept };
    fill(&mut sieve);
    let kept = sieve.kept;
    list.truncate(kept);
}

pub(super) struct Sieve<'a, T> {
    places: &'a mut [T],
    kept: usize,
}

impl<T> Sieve<'_, T> {
    #[inline(always)]
    pub(super) fn offer(&mut self, item: T, wanted: bool) {
        self.places[self.kept] = item;
        self.kept += usize::from(wanted);
    }
}
