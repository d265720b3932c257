//! Values, and the lists of all values that a type has.

use std::collections::BTreeMap;
use std::fmt;

use crate::random::ast::{Name, Type};

/// Random programs keep their numbers tiny, so 64 bits are exact.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Int(i64),
    Bool(bool),
    Array(Vec<Value>),
}

/// Values by name, in the order of declaration.
pub type Bindings = Vec<(Name, Value)>;

/// Values by name, as the oracle reports them.
pub type Valuation = BTreeMap<String, Value>;

pub fn valuation(bindings: &[(Name, Value)]) -> Valuation {
    bindings.iter().map(|(name, value)| (name.to_string(), value.clone())).collect()
}

impl Value {
    pub fn has_type(&self, ty: &Type) -> bool {
        match (self, ty) {
            (Self::Bool(_), Type::Bool) | (Self::Int(_), Type::Int) => true,
            (Self::Int(value), Type::Range(low, high)) => (low..=high).contains(&value),
            (Self::Array(items), Type::Array(element, length)) if items.len() as i64 == *length => {
                items.iter().all(|item| item.has_type(element))
            }
            _ => panic!("ill-typed program: {self} in the place of {ty}"),
        }
    }
}

/// The text is both JSON and an MPL constant.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Int(value) => write!(f, "{value}"),
            Self::Bool(value) => write!(f, "{value}"),
            Self::Array(items) => write!(f, "[{}]", items.iter().map(Self::to_string).collect::<Vec<_>>().join(",")),
        }
    }
}

pub fn values_of(ty: &Type) -> Vec<Value> {
    match ty {
        Type::Bool => vec![Value::Bool(false), Value::Bool(true)],
        Type::Range(low, high) => (*low..=*high).map(Value::Int).collect(),
        Type::Array(element, length) => {
            product((0..*length).map(|_| values_of(element))).into_iter().map(Value::Array).collect()
        }
        Type::Int => panic!("cannot list the integers"),
    }
}

/// Every way to give each name one of its values.
pub fn all_bindings(choices: impl Iterator<Item = (Name, Vec<Value>)>) -> Vec<Bindings> {
    product(choices.map(|(name, values)| values.into_iter().map(|value| (name, value)).collect()))
}

/// The Cartesian product.
pub fn product<T: Clone>(factors: impl Iterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    factors.fold(vec![vec![]], |tuples, factor| {
        let extend = |tuple: &[T], item: &T| tuple.iter().chain([item]).cloned().collect();
        tuples.iter().flat_map(|tuple| factor.iter().map(move |item| extend(tuple, item))).collect()
    })
}
