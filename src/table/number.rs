//! A cell → its number, in the spellings that programs and people use.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Number {
    pub(super) value: f64,
    /// The significant digits printed.
    pub(super) digits: u32,
}

/// The digits of a value that was written exactly, such as 1/3.
const EXACT: u32 = 17;

/// Reads a cell. A lone comma is a decimal mark here; see [`may_be_thousands`].
pub(super) fn parse(cell: &str) -> Option<Number> {
    // Most of a log is words. Only the spellings of NaN and infinity start with a letter.
    if cell.starts_with(|c: char| c.is_ascii_alphabetic() && !"nNiIqQsS".contains(c)) {
        return None;
    }
    plain(cell).or_else(|| respelled(cell)).or_else(|| {
        let text = normalised(cell);
        plain(&text)
            .or_else(|| not_finite(&text))
            .or_else(|| decimal(&text))
            .or_else(|| composite(&text))
            .or_else(|| bracketed_rate(&text))
    })
}

/// Whether the cell is a number or a grid's size.
pub(super) fn is_numeric(cell: &str) -> bool {
    parse(cell).is_some() || size(cell).is_some()
}

/// A size that is no plain number: the first side of 32x16, or a count such as 500K or 1.2M.
pub(super) fn size(cell: &str) -> Option<f64> {
    let cell = Some(cell).filter(|cell| cell.starts_with(|c: char| c.is_ascii_digit()))?;
    let counted = [("k", "e3"), ("K", "e3"), ("M", "e6"), ("million", "e6")].iter().find_map(
        |(suffix, power)| {
            [cell.strip_suffix(suffix)?.trim_end().replace(',', "."), (*power).into()]
                .concat()
                .parse()
                .ok()
        },
    );
    // `1,200K` may be either.
    counted
        .filter(|_| {
            !cell.contains(',')
                || !may_be_thousands(cell.trim_end_matches(|c: char| !c.is_ascii_digit()))
        })
        .or_else(|| Some(grid_sides(cell)?[0]))
}

/// Whether `text` is a power of ten as papers abbreviate it: the `(-3)` of 2.39(-3). In 2.39(3),
/// the bracket may as well hold an uncertainty.
pub(super) fn is_bracketed_exponent(text: &str) -> bool {
    let inner = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or_default();
    let digits = inner.strip_prefix(['+', '-', '−', '–']);
    digits.map_or(matches!(inner, "0" | "00"), |digits| {
        matches!(digits.len(), 1..=3) && digits.bytes().all(|byte| byte.is_ascii_digit())
    })
}

/// Whether the cell says that it has no value.
pub(super) fn is_blank(cell: &str) -> bool {
    cell.chars().all(|c| "-–—−.$() ".contains(c))
        || ["na", "n/a", "n.a.", "not applicable", "null", "none", "missing", "<na>"]
            .iter()
            .any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether the cell's one comma or point could as well mark thousands: 1,024 or 1.024.
pub(super) fn may_be_thousands(cell: &str) -> bool {
    let unsigned = cell.trim_start_matches(['+', '-', '−']);
    unsigned.len() <= 7
        && unsigned.matches([',', '.']).count() == 1
        && is_grouped(unsigned, &[',', '.'])
}

/// The sides of a grid written as 32x32 or 32×32×32.
pub(super) fn grid_sides(cell: &str) -> Option<Vec<f64>> {
    let sides =
        cell.split(['x', 'X', '×']).map(|side| side.trim().parse::<u32>().ok().map(f64::from));
    sides.collect::<Option<Vec<_>>>().filter(|sides| matches!(sides.len(), 2 | 3))
}

/// The base and the exponent of a power such as 32^2 or 32².
pub(super) fn power(cell: &str) -> Option<(u32, u32)> {
    let text = normalised(cell);
    let (base, exponent) = text.split_once('^')?;
    Some((base.parse().ok()?, exponent.parse().ok()?))
}

pub(super) fn starts_with_spreadsheet_error(text: &str) -> bool {
    ["#DIV/0!", "#NUM!", "#VALUE!", "#REF!", "#NAME?", "#N/A"]
        .iter()
        .any(|error| text.get(..error.len()).is_some_and(|start| start.eq_ignore_ascii_case(error)))
}

fn plain(text: &str) -> Option<Number> {
    let value = text.parse().ok()?;
    let mantissa = text.bytes().take_while(|byte| !byte.eq_ignore_ascii_case(&b'e'));
    let digits = mantissa.filter(u8::is_ascii_digit).skip_while(|&digit| digit == b'0').count();
    Some(Number { value, digits: digits as u32 })
}

/// A short cut, with no allocation, for the two spellings that fill large files: Fortran's `D`
/// and the decimal comma.
fn respelled(cell: &str) -> Option<Number> {
    let mut buffer = [0; 32];
    let buffer = buffer.get_mut(..cell.len())?;
    for (new, old) in buffer.iter_mut().zip(cell.bytes()) {
        *new = match old {
            b'D' | b'd' => b'e',
            b',' => b'.',
            _ => old,
        };
    }
    plain(str::from_utf8(buffer).ok()?)
}

/// Lower-case ASCII where there is an equivalent, without mark-up.
fn normalised(cell: &str) -> String {
    const RAISED: [char; 11] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹', '⁻'];
    let unmarked = match cell.strip_prefix("**").and_then(|rest| rest.strip_suffix("**")) {
        Some(bold) if !bold.is_empty() && !bold.contains('*') => bold,
        _ => cell,
    };
    let mut text = String::with_capacity(cell.len());
    let mut was_raised = false;
    for c in unmarked.replace("\\times", "x").replace("\\cdot", "x").chars() {
        let raised = RAISED.iter().position(|&raised| raised == c);
        if raised.is_some() && !was_raised {
            text.push('^');
        }
        was_raised = raised.is_some();
        match (c, raised) {
            (_, Some(index)) => text.push(char::from(b"0123456789-"[index])),
            ('−' | '–' | '‐' | '‑', _) => text.push('-'),
            ('×' | '·', _) => text.push('x'),
            // Full-width forms of ASCII.
            ('！'..='～', _) => {
                text.push(char::from((c as u32 - 0xfee0) as u8).to_ascii_lowercase())
            }
            ('∞', _) => text.push_str("inf"),
            ('$' | '{' | '}' | '`' | '\u{200b}' | '\u{feff}', _) => {}
            _ if c.is_whitespace() => text.push(' '),
            _ => text.push(c.to_ascii_lowercase()),
        }
    }
    text
}

/// What C libraries, Fortran and spreadsheets print in place of a number.
fn not_finite(text: &str) -> Option<Number> {
    let unsigned = text.trim_start_matches(['+', '-']);
    let is_overflowed_field = |fill| text.len() > 1 && text.bytes().all(|byte| byte == fill);
    let value = if unsigned.starts_with("1.#inf") {
        if text.starts_with('-') { f64::NEG_INFINITY } else { f64::INFINITY }
    } else if ["nan(", "1.#"].iter().any(|start| unsigned.starts_with(start))
        || ["nanq", "nans", "qnan", "snan", "indeterminate"].contains(&unsigned)
        || is_overflowed_field(b'*')
        || is_overflowed_field(b'#')
        || starts_with_spreadsheet_error(text)
    {
        f64::NAN
    } else {
        return None;
    };
    Some(Number { value, digits: 0 })
}

/// A number with a decimal comma, grouped digits, or an exponent that is not written with `e`.
fn decimal(text: &str) -> Option<Number> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let sign = &text[..text.len() - unsigned.len()];
    let end = unsigned.find(|c: char| !c.is_ascii_digit() && !".,' ’_".contains(c));
    let (mantissa, suffix) = unsigned.split_at(end.unwrap_or(unsigned.len()));
    let mantissa = ungrouped(mantissa.trim_end())?;
    let suffix = suffix.replace(' ', "");
    let exponent = match suffix.as_bytes() {
        [] => "0",
        b"%" => "-2",
        _ if is_bracketed_exponent(&suffix) => suffix.trim_matches(['(', ')']),
        // Fortran drops the letter to make room for a third digit.
        [b'+' | b'-', _, _, _] if mantissa.contains('.') => &suffix,
        _ => ["e", "d", "q", "x10^", "*10^", "*^"]
            .iter()
            .find_map(|mark| suffix.strip_prefix(mark))?,
    };
    plain(&format!("{sign}{mantissa}e{exponent}"))
}

/// Digits with at most a decimal point.
fn ungrouped(mantissa: &str) -> Option<String> {
    let mark = mantissa.rfind([',', '.']).filter(|&index| {
        // A mark that occurs twice separates thousands.
        !mantissa[..index].contains(&mantissa[index..=index])
    });
    let (whole, fraction) = mantissa.split_at(mark.unwrap_or(mantissa.len()));
    let is_valid = whole.bytes().all(|byte| byte.is_ascii_digit())
        || [',', '.', ' ', '\'', '’', '_'].iter().any(|&mark| is_grouped(whole, &[mark]));
    let digits = whole.replace(|c: char| !c.is_ascii_digit(), "");
    is_valid.then(|| [digits, fraction.replace(',', ".")].concat())
}

fn is_grouped(digits: &str, marks: &[char]) -> bool {
    !digits.starts_with('0')
        && digits.split(marks).enumerate().all(|(index, group)| {
            (group.len() == 3 || (index == 0 && matches!(group.len(), 1 | 2)))
                && group.bytes().all(|byte| byte.is_ascii_digit())
        })
}

/// A fraction such as 1/32, or a power such as 2^-5.
fn composite(text: &str) -> Option<Number> {
    let integer = |text: &str| text.trim().trim_matches(['(', ')']).parse::<i32>().ok();
    let value = if let Some((above, below)) = text.split_once('/') {
        f64::from(integer(above)?) / f64::from(integer(below)?)
    } else {
        let (base, exponent) = text.split_once('^')?;
        f64::from(integer(base).filter(|&base| base > 0)?).powf(integer(exponent)?.into())
    };
    Some(Number { value, digits: EXACT })
}

/// Papers set a rate in brackets beside its error: (1.99).
fn bracketed_rate(text: &str) -> Option<Number> {
    plain(text.strip_prefix('(')?.strip_suffix(')').filter(|inner| inner.contains('.'))?)
}
