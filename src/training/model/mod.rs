//! Trains a [`Model`] on a treebank.

mod accuracy;
#[cfg(test)]
mod ceiling;
mod classifiers;
mod extract;
mod gold;
mod lesson;
mod optimiser;
mod tally;
#[cfg(test)]
mod tests;
mod treebank;

pub use self::accuracy::Accuracy;
pub use self::treebank::{Treebank, TreebankError};

use self::gold::Gold;
use self::lesson::Lesson;
use self::optimiser::Optimiser;
use self::treebank::Sentence;
use crate::score::model::counts::Setting;
use crate::score::model::weights::Table;
use crate::score::model::word::{Word, fold};
use crate::score::model::{Model, Token};
use crate::stream::Parser;

/// A new model has this many weights for each word of its treebank, within these bounds.
const WEIGHTS_PER_WORD: usize = 100;
const FEWEST_WEIGHTS: usize = 200_000;
const MOST_WEIGHTS: usize = 5_500_000;
/// AdaGrad's step, in nats. It is smaller for a model that has much to forget.
const RATE: f32 = 0.1;
const RATE_TO_ADAPT: f32 = 0.05;
/// A word seen `n` times is made unknown with a probability of this over this plus `n`.
const FORGETTING: f64 = 0.5;
/// The share of words that are made unknown however common they are.
const DROPOUT: f64 = 0.06;
/// The share of sentences that are read without the grammar, so that the model can do without.
const WITHOUT_GRAMMAR: f64 = 0.1;

/// How a [`ModelTrainer`] learns.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Training {
    /// The share of sentences that a pass reads as a recogniser would give them: in lower case and
    /// without punctuation. 0.3 by default.
    pub spoken: f64,
    /// How many sets of weights are learned, each from the sentences in another order. The model is
    /// their average, which parses better than any one. Time and memory grow with it. 1 by default.
    pub learners: usize,
    /// Whose treebank it is and under what licence, to be kept in the model.
    pub credit: String,
}

impl Default for Training {
    fn default() -> Self {
        Self { spoken: 0.3, learners: 1, credit: String::new() }
    }
}

/// Why no model can be trained on a treebank.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct TrainingError(String);

/// Trains a [`Model`]. The same input gives the same bytes on every run.
///
/// ```
/// use conjoin::{Grammar, ModelTrainer, Options, Parser, Training, Treebank};
///
/// let parser = Parser::new(Grammar::load("english")?, &Options::default())?;
/// let treebank = Treebank::from_conllu(
///     "1\tKim\t_\tPROPN\t_\t_\t2\tnsubj\t_\t_\n\
///      2\tsleeps\t_\tVERB\t_\t_\t0\troot\t_\t_\n",
/// )?;
/// let mut trainer = ModelTrainer::new(&parser, &treebank, None, &Training::default())?;
/// for _pass in 0..5 {
///     trainer.pass(|| {});
/// }
/// assert_eq!(treebank.accuracy(&parser, &trainer.model()).labelled, 100.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct ModelTrainer {
    /// Its table is that of the learner at work.
    model: Model,
    learners: Vec<Learner>,
    /// Each sentence as written and, if it can be, as spoken.
    sentences: Vec<(Sentence, Option<Sentence>)>,
    /// How often each word of the vocabulary has been seen.
    counts: Vec<u32>,
    spoken: f64,
}

struct Learner {
    optimiser: Optimiser,
    random: fastrand::Rng,
}

impl ModelTrainer {
    /// Starts from nothing, or from a model that is to be adapted. The parser's lexicon tells the
    /// model about words that the treebank lacks.
    pub fn new(
        parser: &Parser,
        treebank: &Treebank,
        start: Option<&Model>,
        training: &Training,
    ) -> Result<Self, TrainingError> {
        let mut model = start.cloned().unwrap_or_else(|| {
            let weights = treebank.words().saturating_mul(WEIGHTS_PER_WORD);
            Model::blank(Table::zeros(weights.clamp(FEWEST_WEIGHTS, MOST_WEIGHTS)))
        });
        if treebank.is_empty() {
            return Err(TrainingError("the treebank has no sentences".to_owned()));
        }
        model.extend(&treebank.sentences).map_err(TrainingError)?;
        let credits = [model.credit.trim(), training.credit.trim()];
        model.credit = credits.join("\n\n").trim().to_owned();
        let read = |mut sentence: Sentence| {
            for word in &mut sentence.words {
                word.token = Token::read(parser.tables(), &word.token.text, None);
            }
            sentence
        };
        let both = |it: &Sentence| (read(it.clone()), it.as_spoken().map(read));
        let counts = frequencies(&model, treebank, start);
        let learner = |seed: u64| Learner {
            optimiser: Optimiser::new(&model.table, start.map_or(RATE, |_| RATE_TO_ADAPT)),
            random: fastrand::Rng::with_seed(seed),
        };
        Ok(Self {
            learners: (1..=training.learners.max(1) as u64).map(learner).collect(),
            sentences: treebank.sentences.iter().map(both).collect(),
            spoken: training.spoken,
            model,
            counts,
        })
    }

    /// Each learner learns from every sentence once. `progress` is called after each sentence.
    pub fn pass(&mut self, mut progress: impl FnMut()) {
        let Self { model, learners, sentences, counts, .. } = self;
        for Learner { optimiser, random } in learners {
            model.table = optimiser.table();
            // The crate's own shuffle draws differently where pointers are shorter.
            (1..sentences.len())
                .for_each(|it| sentences.swap(it, random.u64(..=it as u64) as usize));
            for (written, spoken) in sentences.iter() {
                let sentence = spoken.as_ref().filter(|_| random.f64() < self.spoken);
                let sentence = sentence.unwrap_or(written);
                let gold = &Gold::new(model, sentence);
                let words = &obscured(&gold.words, counts, random);
                Lesson { model, sentence, gold, words, optimiser, random }.learn();
                optimiser.step(&mut model.table);
                progress();
            }
        }
    }

    /// The model so far: the average of the weights over all learners and all steps, later ones
    /// counting for more.
    pub fn model(&self) -> Model {
        let optimisers: Vec<_> = self.learners.iter().map(|it| &it.optimiser).collect();
        Model { table: Optimiser::average(&optimisers), ..self.model.clone() }
    }
}

/// How often each of a model's words is in the treebank, and roughly in what `start` learned from.
fn frequencies(model: &Model, treebank: &Treebank, start: Option<&Model>) -> Vec<u32> {
    let mut counts = vec![0; model.vocabulary.len()];
    let mut add = |word: &str, times: u32| {
        if let Some(index) = model.vocabulary.find(word) {
            counts[index] = times.saturating_add(counts[index]);
        }
    };
    for word in treebank.sentences.iter().flat_map(|sentence| &sentence.words) {
        add(&fold(&word.token.text), 1);
    }
    if let Some(start) = start {
        for count in
            start.counts.groups(Setting::Anywhere).iter().flat_map(|it| start.counts.of(it))
        {
            add(start.vocabulary.spelling(count.word as usize), count.times);
        }
    }
    counts
}

/// The words with some of what is known of them hidden, as it will be in new text.
fn obscured(words: &[Word], counts: &[u32], random: &mut fastrand::Rng) -> Vec<Word> {
    let mut words = words.to_vec();
    if random.f64() < WITHOUT_GRAMMAR {
        words.iter_mut().for_each(Word::forget_categories);
    }
    for word in &mut words {
        let count = word.index.map_or(0.0, |index| f64::from(counts[index as usize]));
        if random.f64() < FORGETTING / (FORGETTING + count) + DROPOUT {
            word.forget();
        }
    }
    words
}
