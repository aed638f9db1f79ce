//! Refuses the statements that polars 0.55 accepts and then answers wrongly.

use sqlparser::ast::{
    BinaryOperator, DataType, Expr, Function, FunctionArg, FunctionArgExpr, FunctionArguments, GroupByExpr,
    JoinConstraint, JoinOperator, Select, Visit, Visitor, WindowType, visit_expressions,
};
use sqlparser::dialect::GenericDialect;
use sqlparser::parser::{Parser, ParserOptions};
use std::ops::ControlFlow::{self, Break, Continue};

/// With an order in their window, the others still take the whole partition.
const FOLLOW_ORDER: [&str; 11] = [
    "sum",
    "count",
    "min",
    "max",
    "row_number",
    "rank",
    "dense_rank",
    "lag",
    "lead",
    "first_value",
    "last_value",
];

/// The first such construct, with what to write instead. A statement that does not parse is left to polars.
pub(crate) fn first_in(sql: &str) -> Option<String> {
    let parser = Parser::new(&GenericDialect).with_options(ParserOptions::new().with_trailing_commas(true));
    parser.try_with_sql(sql).ok()?.parse_statements().ok()?.visit(&mut Pitfalls).break_value()
}

struct Pitfalls;

impl Visitor for Pitfalls {
    type Break = String;

    fn pre_visit_select(&mut self, select: &Select) -> ControlFlow<String> {
        use JoinOperator::{FullOuter, Left, LeftOuter, Right, RightOuter};
        for join in select.from.iter().flat_map(|from| &from.joins) {
            if let Left(on) | LeftOuter(on) | Right(on) | RightOuter(on) | FullOuter(on) = &join.join_operator
                && let JoinConstraint::On(condition) = on
                && !only_matches_keys(condition)
            {
                return Break(format!(
                    "an outer join can only match keys with =, not ON {condition}; filter that table in a subquery"
                ));
            }
        }
        let is_grouped = !matches!(&select.group_by, GroupByExpr::Expressions(keys, _) if keys.is_empty());
        if is_grouped
            && has(&select.projection, |it| matches!(it, Expr::Function(call) if call.over.is_some()))
        {
            return Break("OVER would see each group alone; put the GROUP BY in a subquery".into());
        }
        Continue(())
    }

    fn pre_visit_expr(&mut self, expression: &Expr) -> ControlFlow<String> {
        let is_date = |it: &Expr| match it {
            Expr::TypedString(literal) => literal.data_type == DataType::Date,
            Expr::Cast { data_type, .. } => *data_type == DataType::Date,
            _ => false,
        };
        let sides = match expression {
            Expr::Function(call) => return pitfall_of_call(call).map_or(Continue(()), Break),
            Expr::BinaryOp { left, right, .. } => vec![left, right],
            Expr::Between { expr, low, high, .. } => vec![expr, low, high],
            _ => Vec::new(),
        };
        if sides.iter().any(|it| is_date(it))
            && sides.iter().any(|it| column(it).is_some_and(|name| name.ends_with("_us")))
        {
            return Break(format!(
                "{expression} compares microseconds with days; cast the column with ::TIMESTAMP"
            ));
        }
        Continue(())
    }
}

fn pitfall_of_call(call: &Function) -> Option<String> {
    let name = call.name.to_string().to_lowercase();
    let arguments = if let FunctionArguments::List(list) = &call.args { &list.args[..] } else { &[] };
    let may_be_ordered = match &call.over {
        Some(WindowType::WindowSpec(window)) => !window.order_by.is_empty() || window.window_name.is_some(),
        named => named.is_some(),
    };
    match (name.as_str(), arguments) {
        (name, _) if may_be_ordered && !FOLLOW_ORDER.contains(&name) => Some(format!(
            "{name} would ignore an ORDER BY in its window; write the window in place without one, or use sum and count"
        )),
        ("sum", [FunctionArg::Unnamed(FunctionArgExpr::Expr(term))]) if is_constant(term) => {
            Some(format!("{call} would count the constant once; multiply count(*) instead"))
        }
        ("date", [_]) => Some(format!(
            "{call} would be null for text with a time; use strptime(TEXT, FORMAT)::DATE, or ::DATE on a time"
        )),
        _ => None,
    }
}

fn only_matches_keys(condition: &Expr) -> bool {
    match condition {
        Expr::Nested(inner) => only_matches_keys(inner),
        Expr::BinaryOp { left, op: BinaryOperator::And, right } => {
            only_matches_keys(left) && only_matches_keys(right)
        }
        Expr::BinaryOp { left, op: BinaryOperator::Eq, right } => !is_constant(left) && !is_constant(right),
        _ => false,
    }
}

fn column(expression: &Expr) -> Option<&str> {
    match expression {
        Expr::Identifier(name) => Some(&name.value),
        Expr::CompoundIdentifier(path) => Some(&path.last()?.value),
        _ => None,
    }
}

fn is_constant(expression: &Expr) -> bool {
    !has(expression, |it| column(it).is_some())
}

fn has(tree: &impl Visit, is_sought: impl Fn(&Expr) -> bool) -> bool {
    visit_expressions(tree, |it| if is_sought(it) { Break(()) } else { Continue(()) }).is_break()
}
