//! Averaged AdaGrad over the table of weights.

use crate::score::model::weights::{NAT, Table};

/// Added to the sum of squares, so that a first small gradient makes a small step.
const DAMPING: f32 = 1.0;

#[derive(Clone, Copy, Default)]
struct Parameter {
    /// In nats.
    weight: f32,
    /// The sum of the squares of its gradients.
    squares: f32,
    /// The sum of its changes, each times the share of the average that came before it.
    lag: f32,
    gradient: f32,
}

pub(super) struct Optimiser {
    parameters: Vec<Parameter>,
    /// The places whose gradients are waiting to be applied.
    touched: Vec<usize>,
    /// The sum of the steps' parts in the average.
    time: f64,
    steps: f64,
    rate: f32,
}

impl Optimiser {
    pub fn new(table: &Table, rate: f32) -> Self {
        let parameter = |&byte: &u8| Parameter {
            weight: f32::from(byte as i8) / NAT as f32,
            ..Parameter::default()
        };
        let parameters = table.bytes.iter().map(parameter).collect();
        Self { parameters, touched: Vec::new(), time: 0.0, steps: 0.0, rate }
    }

    /// Asks for the weights in these places to rise.
    pub fn add(&mut self, places: impl IntoIterator<Item = usize>, gradient: f64) {
        for place in places {
            self.parameters[place].gradient += gradient as f32;
            self.touched.push(place);
        }
    }

    /// Applies the gradients, to the table too.
    pub fn step(&mut self, table: &mut Table) {
        let bytes = table.bytes.to_mut();
        for place in self.touched.drain(..) {
            let parameter = &mut self.parameters[place];
            let gradient = std::mem::take(&mut parameter.gradient);
            if gradient != 0.0 {
                parameter.squares += gradient * gradient;
                let change = self.rate * gradient / (parameter.squares + DAMPING).sqrt();
                parameter.weight += change;
                parameter.lag += change * self.time as f32;
                bytes[place] = quantise(parameter.weight);
            }
        }
        // Later steps count for more in the average.
        self.steps += 1.0;
        self.time += self.steps;
    }

    /// The weights as they are now.
    pub fn table(&self) -> Table {
        Table { bytes: self.parameters.iter().map(|it| quantise(it.weight)).collect() }
    }

    /// The average over their steps of some optimisers that began with one table.
    pub fn average(all: &[&Self]) -> Table {
        let weight = |place: usize| {
            let own = |it: &&Self| {
                let Parameter { weight, lag, .. } = it.parameters[place];
                weight - lag / it.time.max(1.0) as f32
            };
            quantise(all.iter().map(own).sum::<f32>() / all.len() as f32)
        };
        Table { bytes: (0..all[0].parameters.len()).map(weight).collect() }
    }
}

fn quantise(nats: f32) -> u8 {
    (nats * NAT as f32 + 0.5f32.copysign(nats)) as i8 as u8
}
