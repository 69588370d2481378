//! An algorithm with one setting of its parameters.

use std::cmp::Ordering;

use freshroute_core::{Algorithm, Parameter};

#[derive(Clone, Debug, PartialEq)]
pub struct Entrant {
    pub algorithm: Algorithm,
    /// Those that set it apart, in the algorithm's order.
    pub parameters: Vec<(Parameter, f32)>,
}

impl Entrant {
    pub fn new(algorithm: Algorithm) -> Self {
        Self { algorithm, parameters: Vec::new() }
    }

    pub fn get(&self, parameter: Parameter) -> Option<f32> {
        self.parameters.iter().find(|&&(own, _)| own == parameter).map(|&(_, value)| value)
    }

    pub fn with(&self, parameter: Parameter, value: f32) -> Self {
        let value_of = |&own: &Parameter| Some((own, if own == parameter { value } else { self.get(own)? }));
        Self { parameters: self.algorithm.parameters().iter().filter_map(value_of).collect(), ..*self }
    }

    /// Such as `n2 t=10 nran=0.05`.
    pub fn name(&self) -> String {
        let values = self.parameters.iter().map(|(parameter, value)| format!(" {}={value}", parameter.name()));
        std::iter::once(self.algorithm.name().into()).chain(values).collect()
    }

    /// The parameters in a name, each with its value.
    pub fn values_in(name: &str) -> impl Iterator<Item = (&str, &str)> {
        name.split(' ').filter_map(|word| word.split_once('='))
    }

    pub fn algorithm_in(name: &str) -> &str {
        name.split(' ').next().unwrap_or(name)
    }

    /// An order that does not depend on the one in which they were given.
    pub fn order(&self, other: &Self) -> Ordering {
        let key = |entrant: &Self| {
            let values: Vec<_> = entrant.algorithm.parameters().iter().map(|&own| entrant.get(own)).collect();
            (Algorithm::ALL.iter().position(|&one| one == entrant.algorithm), values)
        };
        key(self).partial_cmp(&key(other)).unwrap_or(Ordering::Equal)
    }
}
