//! Vectors with little spare capacity, and how much they have allocated.

/// Makes room for `additional` items.
///
/// A `Vec` left to itself doubles, and so may waste half of its memory. Growing by an eighth still
/// takes amortised constant time an item.
#[inline]
pub(crate) fn reserve<T>(items: &mut Vec<T>, additional: usize) {
    if items.capacity() - items.len() < additional {
        items.reserve_exact(additional.max(items.len() / 8));
    }
}

/// Appends `item`, growing as [`reserve`] does.
#[inline]
pub(crate) fn push<T>(items: &mut Vec<T>, item: T) {
    reserve(items, 1);
    items.push(item);
}

/// The size of the vector's allocation, spare capacity included.
pub(crate) fn bytes<T>(items: &Vec<T>) -> usize {
    items.capacity() * size_of::<T>()
}
