//! Bytes as editors and spreadsheets save them → text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The text of a file in UTF-8 or UTF-16, with or without a byte-order mark.
///
/// Every line ends in `\n`. A legacy code page cannot be told from its bytes, so each of its
/// characters beyond ASCII becomes U+FFFD, which the caller refuses wherever it matters.
///
/// ```
/// assert_eq!(jumpwise_mms::decode_text(b"\xFF\xFEx\0\r\0\n\0"), "x\n");
/// ```
pub fn decode_text(bytes: &[u8]) -> String {
    // `decode` lets a byte-order mark overrule the guess.
    let (text, _, _) = unmarked_encoding(bytes).decode(bytes);
    tidy_text(&text)
}

/// Drops byte-order marks and the DOS end-of-file mark, and unifies line ends.
pub(super) fn tidy_text(text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Mostly-ASCII text in UTF-16 has a zero in every other byte; other text has none.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(4096)];
    let zeros = |first| head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if 8 * even.max(odd) <= head.len() {
        UTF_8
    } else if odd > even {
        UTF_16LE
    } else {
        UTF_16BE
    }
}
