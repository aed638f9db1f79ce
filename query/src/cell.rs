//! One value of a result.

use polars::prelude::{AnyValue, Column, DataFrame, DataType, TimeUnit};
use std::fmt;

/// One value of a result. A duration is seconds. Times, lists and other such values are text.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[serde(untagged)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it")]
pub enum Cell {
    Null,
    Boolean(bool),
    Integer(i128),
    Float(f64),
    Text(String),
}

impl Cell {
    fn of(value: AnyValue<'_>) -> Self {
        let number = match value.dtype() {
            kind if kind.is_integer() => value.extract().map(Self::Integer),
            // By way of its digits, a stored 0.1 does not become 0.10000000149.
            DataType::Float32 => {
                value.extract::<f32>().and_then(|it| it.to_string().parse().ok()).map(Self::Float)
            }
            kind if kind.is_float() => value.extract().map(Self::Float),
            _ => None,
        };
        number.unwrap_or_else(|| match value {
            AnyValue::Null => Self::Null,
            AnyValue::Duration(count, unit) => Self::Float(
                count as f64
                    / match unit {
                        TimeUnit::Nanoseconds => 1e9,
                        TimeUnit::Microseconds => 1e6,
                        TimeUnit::Milliseconds => 1e3,
                    },
            ),
            AnyValue::Boolean(truth) => Self::Boolean(truth),
            AnyValue::List(items) => {
                let items: Vec<_> = cells(&items.into()).iter().map(Self::to_string).collect();
                Self::Text(format!("[{}]", items.join(", ")))
            }
            other => Self::Text(other.str_value().into_owned()),
        })
    }
}

/// A null is empty, and a float has all its digits.
impl fmt::Display for Cell {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => Ok(()),
            Self::Boolean(truth) => write!(out, "{truth}"),
            Self::Integer(number) => write!(out, "{number}"),
            Self::Float(number) => write!(out, "{number:?}"),
            Self::Text(text) => out.write_str(text),
        }
    }
}

fn cells(column: &Column) -> Vec<Cell> {
    let plain = match column.dtype() {
        DataType::Decimal(..) => column.cast(&DataType::Float64).ok(),
        DataType::Datetime(..) => column.cast(&DataType::String).ok(),
        _ => None,
    };
    plain.as_ref().unwrap_or(column).as_materialized_series().rechunk().iter().map(Cell::of).collect()
}

pub(crate) fn rows(batch: &DataFrame) -> impl Iterator<Item = Vec<Cell>> {
    let mut columns: Vec<_> = batch.columns().iter().map(|column| cells(column).into_iter()).collect();
    (0..batch.height()).map(move |_| columns.iter_mut().filter_map(Iterator::next).collect())
}
