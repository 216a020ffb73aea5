//! Searches short texts sixteen bytes at a time. Most are so short that `memchr` would take longer to start.

use wide::u8x16;

/// Marks the bytes from `first` to `last`.
#[inline(always)]
pub fn among(block: u8x16, first: u8, last: u8) -> u8x16 {
    (block - u8x16::splat(first)).simd_le(u8x16::splat(last - first))
}

/// Marks the bytes that are one of these.
#[inline(always)]
pub fn one_of<const N: usize>(block: u8x16, bytes: [u8; N]) -> u8x16 {
    bytes.iter().fold(u8x16::ZERO, |marks, byte| marks | block.simd_eq(u8x16::splat(*byte)))
}

/// The first byte from `at` on that `test` marks, or else the end.
#[inline(always)]
pub fn find_byte(bytes: &[u8], mut at: usize, test: impl Fn(u8x16) -> u8x16) -> usize {
    while let Some(block) = bytes.get(at..at + 16).and_then(|block| block.first_chunk()) {
        match test(u8x16::from_array(*block)).to_bitmask() {
            0 => at += 16,
            marked => return at + marked.trailing_zeros() as usize,
        }
    }
    (at..bytes.len()).find(|at| test(u8x16::splat(bytes[*at])).to_bitmask() != 0).unwrap_or(bytes.len())
}

/// A block that holds each of 1 to 16 bytes, some of them twice, or else the last 16.
#[inline(always)]
fn last_block(bytes: &[u8]) -> u8x16 {
    let halves = match (bytes.first_chunk(), bytes.last_chunk(), bytes.first_chunk(), bytes.last_chunk()) {
        _ if let Some(block) = bytes.last_chunk() => return u8x16::from_array(*block),
        (Some(start), Some(end), ..) => [u64::from_ne_bytes(*start), u64::from_ne_bytes(*end)],
        (.., Some(start), Some(end)) => [*start, *end].map(|four| u64::from(u32::from_ne_bytes(four)) * 0x1_0000_0001),
        _ => [u64::from_ne_bytes(std::array::from_fn(|at| bytes[at.min(2).min(bytes.len() - 1)])); 2],
    };
    u8x16::from_array((u128::from(halves[0]) << 64 | u128::from(halves[1])).to_ne_bytes())
}

/// True if `test` marks any place of these two, which have one length.
#[inline(always)]
fn any_pair(left: &[u8], right: &[u8], test: impl Fn(u8x16, u8x16) -> u8x16) -> bool {
    if left.is_empty() {
        return false;
    }
    let mut marks = test(last_block(left), last_block(right));
    for (left, right) in left.as_chunks().0.iter().zip(right.as_chunks().0) {
        marks |= test(u8x16::from_array(*left), u8x16::from_array(*right));
    }
    marks.to_bitmask() != 0
}

#[inline(always)]
pub fn any_byte(text: &str, test: impl Fn(u8x16) -> u8x16) -> bool {
    any_pair(text.as_bytes(), text.as_bytes(), |block, _| test(block))
}

/// True if it is one trimmed line with single spaces that starts and ends in ASCII, and has no byte that is `special`.
#[inline(always)]
pub fn is_tidy(text: &str, special: impl Fn(u8x16) -> u8x16) -> bool {
    let ([first, rest @ ..], [start @ .., last]) = (text.as_bytes(), text.as_bytes()) else { return true };
    let untidy = |block, next| among(block, 0, 0x1f) | special(block) | (one_of(block, *b" ") & one_of(next, *b" "));
    let is_plain_end = last.is_ascii_graphic() && special(u8x16::splat(*last)).to_bitmask() == 0;
    first.is_ascii_graphic() && is_plain_end && !any_pair(start, rest, untidy)
}

#[cfg(test)]
proptest::proptest! {
    #[test]
    fn a_byte_is_found_at_any_place_in_a_text_of_any_length(text in "a{0,20}&?a{0,20}|a{0,3}&?a{0,3}") {
        let test = |block| one_of(block, *b"&");
        assert_eq!(any_byte(&text, test), text.contains('&'));
        assert_eq!(is_tidy(&text, test), !text.contains('&'));
        assert_eq!(find_byte(text.as_bytes(), 0, test), text.find('&').unwrap_or(text.len()));
    }
}
