//! Branchless stream compaction, for filters whose outcome the processor cannot predict. Each item
//! is written, and the outcome decides only whether the next one overwrites it.

/// Appends to `list` the wanted items among those that `fill` offers. It may offer `most` at most.
#[inline(always)]
pub(super) fn extend_with<T: Copy + Default>(
    list: &mut Vec<T>,
    most: usize,
    fill: impl FnOnce(&mut Compactor<T>),
) {
    let kept = list.len();
    list.resize(kept + most, T::default());
    let mut compactor = Compactor { places: list, kept };
    fill(&mut compactor);
    let kept = compactor.kept;
    list.truncate(kept);
}

pub(super) struct Compactor<'a, T> {
    places: &'a mut [T],
    kept: usize,
}

impl<T> Compactor<'_, T> {
    #[inline(always)]
    pub(super) fn offer(&mut self, item: T, wanted: bool) {
        self.places[self.kept] = item;
        self.kept += usize::from(wanted);
    }
}
