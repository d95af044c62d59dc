//! Reads numbers in one pass, when they are written as nearly all are.

use super::scanner::Scanner;

/// The powers of ten that a 64-bit real holds exactly.
const POWERS_OF_TEN: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];
/// This many digits always fit in 63 bits.
const MOST_DIGITS: usize = 18;

pub(super) enum Number {
    Integer(i64),
    Real(f64),
}

/// Adds the digits at `at` to `value`, and tells where they end. Too many wrap around.
#[inline]
fn digits(text: &[u8], mut at: usize, value: &mut u64) -> usize {
    while let Some(&digit @ b'0'..=b'9') = text.get(at) {
        *value = value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
        at += 1;
    }
    at
}

impl Scanner<'_> {
    /// Passes `#12`, unless it is very long or a line break may be inside it.
    #[inline]
    pub(super) fn plain_instance_number(&mut self) -> Option<u64> {
        let (start, mut number) = (self.at + 1, 0);
        let end = digits(self.text, start, &mut number);
        let is_plain = self.text.get(self.at) == Some(&b'#')
            && (1..=MOST_DIGITS).contains(&(end - start))
            && !matches!(self.text.get(end), Some(b'\r' | b'\n'));
        is_plain.then(|| self.at = end).map(|()| number)
    }

    /// Passes a legal number that a comma or a bracket follows.
    #[inline]
    pub(super) fn plain_number(&mut self) -> Option<Number> {
        let (text, mut mantissa) = (self.text, 0);
        let is_negative = text[self.at] == b'-';
        let start = self.at + usize::from(is_negative);
        let point = digits(text, start, &mut mantissa);
        let (mut end, mut decimals, mut exponent) = (point, 0, 0);
        if text.get(point) == Some(&b'.') {
            end = digits(text, point + 1, &mut mantissa);
            decimals = end - point - 1;
            if text.get(end) == Some(&b'E') {
                (end, exponent) = signed_exponent(text, end + 1)?;
            }
        }
        if point == start || !matches!(text.get(end), Some(b',' | b')')) {
            return None;
        }
        let is_whole = point - start + decimals <= MOST_DIGITS;
        let number = if end == point {
            let magnitude = is_whole.then_some(mantissa as i64)?;
            Number::Integer(if is_negative { -magnitude } else { magnitude })
        } else {
            let exact =
                is_whole.then(|| exact_real(mantissa, exponent - decimals as i64)).flatten();
            let magnitude = exact.or_else(|| str::from_utf8(&text[start..end]).ok()?.parse().ok());
            let magnitude = magnitude.filter(|real| real.is_finite())?;
            Number::Real(if is_negative { -magnitude } else { magnitude })
        };
        self.at = end;
        Some(number)
    }
}

/// Where the exponent at `at` ends, and its value.
fn signed_exponent(text: &[u8], at: usize) -> Option<(usize, i64)> {
    let (sign, mut magnitude) = (*text.get(at)?, 0);
    let start = at + usize::from(matches!(sign, b'+' | b'-'));
    let end = digits(text, start, &mut magnitude);
    let magnitude = (1..=MOST_DIGITS).contains(&(end - start)).then_some(magnitude as i64)?;
    Some((end, if sign == b'-' { -magnitude } else { magnitude }))
}

/// One operation on two exact reals rounds once, so it gives the nearest real (Clinger's fast path).
#[inline]
fn exact_real(mantissa: u64, exponent: i64) -> Option<f64> {
    let power = POWERS_OF_TEN.get(usize::try_from(exponent.unsigned_abs()).ok()?)?;
    let mantissa = (mantissa <= 1 << f64::MANTISSA_DIGITS).then_some(mantissa as f64)?;
    Some(if exponent < 0 { mantissa / power } else { mantissa * power })
}
