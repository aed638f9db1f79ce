//! How a figure is printed.

use super::estimate::Estimate;
use peertide_report::text::{self, MISSING};

const HOURS_A_YEAR: f64 = 8760.0;

#[derive(Clone, Copy)]
pub enum Unit {
    Probability,
    /// A rate or a small share, shown in percent.
    Percent,
    Hours,
    Plain,
}

impl Unit {
    /// The factor and the symbol with which a figure of this size is shown.
    fn scale(self, value: f64) -> (f64, &'static str) {
        match self {
            Self::Percent => (100.0, "%"),
            Self::Hours if value >= HOURS_A_YEAR => (1.0 / HOURS_A_YEAR, "y"),
            Self::Hours => (1.0, "h"),
            Self::Probability | Self::Plain => (1.0, ""),
        }
    }

    pub fn show(self, value: f64) -> String {
        let (factor, symbol) = self.scale(value);
        match self {
            _ if !value.is_finite() => MISSING.into(),
            Self::Probability if (0.999_95..1.0).contains(&value) => format!("1 − {:.1e}", 1.0 - value),
            Self::Probability => trimmed(format!("{value:.4}")),
            _ if factor * value >= 1e6 => format!("{:.1e}{symbol}", factor * value),
            _ => trimmed(text::number(factor * value)) + symbol,
        }
    }

    /// With its 95% interval.
    pub fn with_margin(self, estimate: &Estimate) -> String {
        let (value, margin) = (estimate.value, estimate.margin());
        let (factor, symbol) = self.scale(value);
        match margin {
            _ if estimate.is_none_seen() => format!("none seen, so below {}", self.show(margin)),
            _ if !value.is_finite() || margin < 1e-9 * value.abs() || margin == 0.0 => self.show(value),
            f64::INFINITY => format!("{}, too few runs", self.show(value)),
            _ => {
                let decimals = (1.0 - (factor * margin).log10().floor()).max(0.0) as usize;
                format!("{:.decimals$}±{:.decimals$}{symbol}", factor * value, factor * margin)
            }
        }
    }
}

/// Zeros that a paper did not print would claim digits that it does not have.
fn trimmed(number: String) -> String {
    if number.contains('.') && !number.contains('e') {
        number.trim_end_matches('0').trim_end_matches('.').into()
    } else {
        number
    }
}
