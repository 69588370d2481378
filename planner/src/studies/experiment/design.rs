//! What an experiment runs. It is stored in its folder, so that runs made with other settings are never mixed in.

use std::collections::BTreeMap;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::engine::random::mix;
use crate::model::Instance;

const FINGERPRINT: crc::Crc<u64> = crc::Crc::<u64>::new(&crc::CRC_64_XZ);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Subject {
    pub name: String,
    /// Of the instance as read, so that its file's name, place and layout do not matter.
    pub fingerprint: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Design {
    pub version: u32,
    pub instances: Vec<Subject>,
    pub algorithms: Vec<String>,
    pub replicates: u32,
    pub seed: u64,
    pub seconds: Option<f64>,
    pub iterations: Option<u64>,
    /// By "algorithm.parameter".
    pub parameters: BTreeMap<String, f32>,
}

/// One run to make: positions in the design, and a replicate from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Trial {
    pub instance: usize,
    pub algorithm: usize,
    pub replicate: u32,
}

impl Subject {
    pub fn new(name: String, instance: &Instance) -> Result<Self> {
        // Folders of the first release were made without the rest.
        let content = crate::output::instance::essentials(instance)?;
        Ok(Self { name, fingerprint: format!("{:016x}", FINGERPRINT.checksum(&content)) })
    }
}

impl Design {
    /// Replicate by replicate, so that an unfinished experiment is still balanced.
    pub fn trials(&self) -> impl Iterator<Item = Trial> {
        let pairs = || {
            (0..self.instances.len())
                .flat_map(|instance| (0..self.algorithms.len()).map(move |algorithm| (instance, algorithm)))
        };
        (1..=self.replicates).flat_map(move |replicate| {
            pairs().map(move |(instance, algorithm)| Trial { instance, algorithm, replicate })
        })
    }

    /// What a run is, in a form that can be a file's name.
    pub fn key(&self, trial: Trial) -> String {
        format!(
            "{}-{}-{}",
            self.instances[trial.instance].fingerprint, self.algorithms[trial.algorithm], trial.replicate
        )
    }

    /// It depends on nothing but what the run is. 32 bits survive any spreadsheet.
    pub fn seed_of(&self, trial: Trial) -> u64 {
        mix(&[self.seed, FINGERPRINT.checksum(self.key(trial).as_bytes())]) >> 32
    }

    /// The first setting in which the two differ. The order of instances and of algorithms is none.
    pub fn difference(&self, other: &Self) -> Option<&'static str> {
        fn sorted<T: Ord>(items: &[T]) -> Vec<&T> {
            let mut items: Vec<&T> = items.iter().collect();
            items.sort();
            items
        }
        let differences = [
            ("instances", sorted(&self.instances) != sorted(&other.instances)),
            ("--algorithms", sorted(&self.algorithms) != sorted(&other.algorithms)),
            ("--replicates", self.replicates != other.replicates),
            ("--seed", self.seed != other.seed),
            ("--time or --iterations", (self.seconds, self.iterations) != (other.seconds, other.iterations)),
            ("--param", self.parameters != other.parameters),
        ];
        differences.into_iter().find_map(|(name, differs)| differs.then_some(name))
    }
}
