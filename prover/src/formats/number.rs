//! Reads integers, decimals and fractions exactly, and writes them as MPL.

use super::file::{File, Imported};
use dashu_int::{IBig, UBig};
use mpl_cert_format::limits::Limit;
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::Span;

/// Reads `12`, `-.5`, `1e-3` or `2/3`. An error points at `place`.
pub fn read(file: File, token: &str, place: Span) -> Imported<Rational> {
    if let Ok(integer) = token.parse::<i64>() {
        return Ok(integer.into());
    }
    let part = |part| match decimal(part, file.limits.digits) {
        Ok(Some(value)) => Ok(value),
        Ok(None) => file.refuse(place, format!("`{token:.40}` is not a number; write one like 3, -0.25, 1e-3 or 2/3")),
        Err(limit) => Err(file.past(place, limit)),
    };
    let Some((numerator, denominator)) = token.split_once('/') else { return part(token) };
    let (numerator, denominator) = (part(numerator)?, part(denominator)?);
    if denominator.is_zero() {
        return file.refuse(place, format!("`{token:.40}` divides by zero"));
    }
    Ok(numerator / denominator)
}

fn decimal(text: &str, most_digits: usize) -> Result<Option<Rational>, Limit> {
    let (negative, text) = signed(text);
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let ((whole, fraction), (divides, exponent)) =
        (mantissa.split_once('.').unwrap_or((mantissa, "")), signed(exponent));
    let digits = [whole, fraction].concat();
    if [&digits, exponent].iter().any(|part| part.is_empty() || !part.bytes().all(|byte| byte.is_ascii_digit())) {
        return Ok(None);
    }
    // The size is checked before any power is worked out.
    let fits = |exponent: &usize| exponent.saturating_add(digits.len()) <= most_digits;
    let exponent = exponent.parse().ok().filter(fits).ok_or(Limit::Digits)?;
    let (up, down) = if divides { (0, fraction.len() + exponent) } else { (exponent, fraction.len()) };
    let Ok(digits) = digits.parse::<IBig>() else { return Ok(None) };
    let size = Rational::from_parts(digits * IBig::from(10).pow(up), UBig::from(10u8).pow(down));
    Ok(Some(if negative { -size } else { size }))
}

fn signed(text: &str) -> (bool, &str) {
    text.strip_prefix(['-', '−']).map_or_else(|| (false, text.strip_prefix('+').unwrap_or(text)), |rest| (true, rest))
}

/// A decimal if a short one is exact, and otherwise a fraction.
pub fn written(value: &Rational) -> String {
    const PLACES: u32 = 9;
    const SCALE: u64 = 10u64.pow(PLACES);
    let small = i64::try_from(value.numerator()).ok().zip(u64::try_from(value.denominator()).ok());
    match small {
        Some((numerator, denominator)) if denominator > 1 && SCALE.is_multiple_of(denominator) => {
            let (sign, size) = (if numerator < 0 { "-" } else { "" }, numerator.unsigned_abs());
            let fraction = format!("{:01$}", size % denominator * (SCALE / denominator), PLACES as usize);
            format!("{sign}{}.{}", size / denominator, fraction.trim_end_matches('0'))
        }
        _ => value.to_string(),
    }
}
