//! The FORMAT function (ISO 10303-11, 15.9).

use super::Data;

/// No sensible format is wider, and the standard library refuses much more.
const MAX_WIDTH: usize = 1000;

pub(super) fn format(number: &Data<'_>, pattern: &str) -> Option<String> {
    let (value, standard) = match *number {
        Data::Integer(integer) => (integer as f64, "7I"),
        Data::Real(real) => (real, "10E"),
        _ => return None,
    };
    let pattern = if pattern.is_empty() { standard } else { pattern };
    if pattern.len() > MAX_WIDTH {
        None
    } else if pattern.contains('#') {
        Some(picture(value, pattern))
    } else {
        symbolic(number, value, pattern)
    }
}

/// `[sign]width[.decimals]type`, such as `+7I`, `08.2F` or `10.3E`.
fn symbolic(number: &Data<'_>, value: f64, pattern: &str) -> Option<String> {
    let unsigned = pattern.trim_start_matches(['+', '-']);
    let (size, kind) = unsigned.split_at_checked(unsigned.len().checked_sub(1)?)?;
    let (width, decimals) =
        size.split_once('.').map_or((size, None), |(width, decimals)| (width, Some(decimals)));
    let small = |digits: &str| digits.parse().ok().filter(|&size: &usize| size <= MAX_WIDTH);
    let (zeros, width) = (width.starts_with('0'), small(width)?);
    let decimals = match decimals {
        Some(digits) => Some(small(digits)?),
        None => None,
    };
    let digits = match (kind, number) {
        ("I", Data::Integer(integer)) => integer.unsigned_abs().to_string(),
        ("I", _) => fixed(value, 0),
        ("F", _) => fixed(value, decimals.unwrap_or(2)),
        ("E", _) if zeros => below_one(value, decimals.unwrap_or(width.saturating_sub(7).max(1)))?,
        ("E", _) => exponential(value, decimals.unwrap_or(width.saturating_sub(7).max(1)))?,
        _ => return None,
    };
    let sign = if value < 0.0 && !is_zero(&digits) {
        "-"
    } else if pattern.starts_with('+') {
        "+"
    } else {
        ""
    };
    Some(match zeros {
        true => format!("{sign}{digits:0>0$}", width.saturating_sub(sign.len())),
        false => format!("{:>width$}", format!("{sign}{digits}")),
    })
}

/// The magnitude of a number with so many decimals.
fn fixed(value: f64, decimals: usize) -> String {
    rounded(&value.abs().to_string(), decimals)
}

fn exponential(value: f64, decimals: usize) -> Option<String> {
    let shortest = format!("{:E}", value.abs());
    let (mantissa, exponent) = shortest.split_once('E')?;
    let (mantissa, exponent) = (rounded(mantissa, decimals), exponent.parse::<i32>().ok()?);
    Some(match mantissa.starts_with("10") {
        true => format!("{}E{:+03}", rounded("1", decimals), exponent + 1),
        false => format!("{mantissa}E{exponent:+03}"),
    })
}

/// The exponential form with a zero before the point, such as `0.46E+04`.
fn below_one(value: f64, decimals: usize) -> Option<String> {
    let usual = exponential(value, decimals.saturating_sub(1))?;
    let (mantissa, exponent) = usual.split_once('E')?;
    let exponent = exponent.parse::<i32>().ok()? + i32::from(value != 0.0);
    Some(format!("0.{}E{exponent:+03}", mantissa.replace('.', "")))
}

/// Rounds the digits that an author would write, with a half away from zero: 2.675 gives 2.68.
fn rounded(number: &str, decimals: usize) -> String {
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let kept = fraction.bytes().chain(std::iter::repeat(b'0')).take(decimals);
    let mut digits: Vec<u8> = whole.bytes().chain(kept).collect();
    if fraction.as_bytes().get(decimals).is_some_and(|&next| next >= b'5') {
        let nines = digits.iter().rposition(|&digit| digit != b'9').map_or(0, |at| at + 1);
        digits[nines..].fill(b'0');
        match nines.checked_sub(1) {
            Some(at) => digits[at] += 1,
            None => digits.insert(0, b'1'),
        }
    }
    if decimals > 0 {
        digits.insert(digits.len() - decimals, b'.');
    }
    digits.into_iter().map(char::from).collect()
}

fn is_zero(digits: &str) -> bool {
    !digits.contains(|digit| ('1'..='9').contains(&digit))
}

/// A picture such as `###,###.##` or `(###)`. Of `.` and `,` together, the last is the decimal mark.
fn picture(value: f64, pattern: &str) -> String {
    let mark = pattern.rfind(['.', ',']).filter(|_| pattern.matches('.').count() == 1);
    let (whole, fraction) = pattern.split_at(mark.unwrap_or(pattern.len()));
    let text = fixed(value, fraction.matches('#').count());
    let (whole_digits, fraction_digits) = text.split_once('.').unwrap_or((&text, ""));
    let negative = value < 0.0 && !is_zero(&text);
    let minus = (negative && !pattern.contains(['+', '-', '('])).then_some('-');
    let mut digits: Vec<char> = minus.into_iter().chain(whole_digits.chars()).collect();
    let (mut reversed, first_digit) = (Vec::new(), whole.find('#').unwrap_or(0));
    for (at, symbol) in whole.char_indices().rev() {
        reversed.push(match symbol {
            '#' => digits.pop().unwrap_or(' '),
            '.' | ',' if !digits.last().is_some_and(char::is_ascii_digit) => {
                digits.pop().unwrap_or(' ')
            }
            other => sign_symbol(other, negative),
        });
        // A number too long for its picture is written in full.
        if at == first_digit {
            reversed.extend(digits.drain(..).rev());
        }
    }
    let mut digits = fraction_digits.chars();
    let fraction = fraction.chars().map(|symbol| {
        if symbol == '#' { digits.next().unwrap_or('0') } else { sign_symbol(symbol, negative) }
    });
    reversed.into_iter().rev().chain(fraction).collect()
}

/// What a picture shows for a symbol that is no digit.
fn sign_symbol(symbol: char, negative: bool) -> char {
    match symbol {
        '+' | '-' if negative => '-',
        '-' | '(' | ')' if !negative => ' ',
        other => other,
    }
}
