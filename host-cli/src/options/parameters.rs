//! The parameters of algorithms, as they are typed.

use freshroute_planner::{Algorithm, Solver};

use crate::terminal;

fn number(text: &str) -> Result<f32, &'static str> {
    text.trim().parse().map_err(|_| "give a number after the =")
}

pub fn parameter(text: &str) -> Result<(String, f32), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE")?;
    if value.contains(',') {
        return Err("give one number, with a point for decimals; an experiment tries several with --grid");
    }
    Ok((name.into(), number(value)?))
}

pub fn grid(text: &str) -> Result<(String, Vec<f32>), &'static str> {
    let (name, values) = text.split_once('=').ok_or("write it as NAME=VALUE,VALUE, such as t=10,30")?;
    Ok((name.into(), values.split(',').map(number).collect::<Result<_, _>>()?))
}

#[derive(Clone, Debug)]
pub struct Setting {
    pub algorithm: Algorithm,
    pub parameters: Vec<(String, f32)>,
}

pub fn setting(text: &str) -> Result<Setting, &'static str> {
    const FORM: &str = "write it as ALGORITHM:NAME=VALUE,NAME=VALUE, such as n2:t=10,nran=0.05";
    let (name, values) = text.split_once(':').ok_or(FORM)?;
    let algorithm = *Algorithm::ALL.iter().find(|algorithm| algorithm.name() == name.trim()).ok_or(FORM)?;
    Ok(Setting { algorithm, parameters: values.split(',').map(parameter).collect::<Result<_, _>>().map_err(|_| FORM)? })
}

/// Sets them in order, and warns of each that a later one undoes.
pub fn with_parameters(solver: Solver, parameters: &[(String, f32)]) -> Solver {
    for (place, (name, value)) in parameters.iter().enumerate() {
        let undoing = parameters[place + 1..].iter().rfind(|(later, _)| undoes(later, name));
        if let Some((later, last)) = undoing.filter(|(_, last)| last != value) {
            terminal::warn(&format!(
                "--param {name}={value} has no effect, since --param {later}={last} follows it; an experiment compares \
                 values with --grid {name}={value},{last}"
            ));
        }
    }
    parameters.iter().fold(solver, |solver, (name, value)| solver.parameter(name, *value))
}

fn undoes(later: &str, earlier: &str) -> bool {
    let parts = |text: &str| {
        let (owner, name) = text.trim().split_once('.').unwrap_or(("", text.trim()));
        // N is the thesis's symbol for it.
        (owner.to_owned(), if name.eq_ignore_ascii_case("n") { "population".into() } else { name.to_lowercase() })
    };
    let ((owner, name), (earlier_owner, earlier_name)) = (parts(later), parts(earlier));
    name == earlier_name && (owner.is_empty() || owner == earlier_owner)
}
