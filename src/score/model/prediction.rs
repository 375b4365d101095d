//! The probability of the next token.
//!
//! Each stack of the beam predicts the next word's tree, or the end. Given the tree, the word is drawn
//! from those that were seen linked to one of the stack's [partners](Partner), as far as a link is
//! likely. Otherwise it comes from those seen after the last word, then from those seen anywhere,
//! then from the grammar's [`Lexicon`], and in the end from the whole vocabulary and all spellings.
//! Each step passes on just what it does not use, so the probabilities of the end and of all tokens sum to 1, where tokens that [`fold`]
//! alike count as one.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::Model;
use super::beam::{Beam, shares};
use super::counts::{Group, Setting};
use super::features::Context;
use super::inventory::TreeId;
use super::lexicon::Lexicon;
use super::partners::Partner;
use super::stack::{Stacks, State};
use super::vocabulary::BIT;
use super::weights::{LONGEST_RUN, NAT, Score, exp, softmax};
use super::word::{Word, fold};

/// Stacks with less of the beam's weight predict nothing.
const LEAST_SHARE: f64 = 1e-3;
/// Added to the chances of all links before they are scaled to sum to at most 1.
const UNLINKED: f64 = 0.5;
/// [`Prediction::likeliest`] sorts the words between two of these probabilities at a time.
const TIERS: [f64; 5] = [f64::INFINITY, 1e-3, 1e-4, 1e-5, 0.0];

/// A distribution over the next token. What it lacks of 1 is the probability of the end.
pub(crate) struct Prediction<'a> {
    model: &'a Model,
    /// Groups of counts, each with the probability that the word is drawn from it.
    sources: Vec<(&'a Group, f64)>,
    /// By tree, what they leave.
    unseen: Vec<f64>,
    lexicon: Option<&'a Lexicon>,
    pub(super) end: f64,
}

impl Beam {
    /// What may come after the tokens so far.
    pub fn predict<'m>(&self, model: &'m Model) -> Prediction<'m> {
        let (stacks, beam) = self.advance(model, &Word::UNHEARD);
        let context = Context { model, words: &self.words, next: &Word::UNHEARD };
        let mut weighed: Vec<_> = beam.iter().zip(shares(model, &stacks, &beam)).collect();
        weighed.retain(|it| it.1 >= LEAST_SHARE);
        let total: f64 = weighed.iter().map(|it| it.1).sum();
        let (mut next, mut unlinked) = (Prediction::new(model), vec![0.0; model.trees.len()]);
        for (&state, share) in weighed {
            let (state, share) = (stacks.state(state), share / total);
            let (outcomes, partners) =
                (context.outcomes(&stacks, state), context.partners(&stacks, state));
            next.end += share * outcomes[0];
            for (tree, (unlinked, own)) in (0..).zip(unlinked.iter_mut().zip(&outcomes[1..])) {
                *unlinked += next.draw_linked(&partners, tree, share * own);
            }
        }
        for (tree, mass) in (0..).zip(unlinked) {
            next.draw_unlinked(&self.words, tree, mass);
        }
        next
    }
}

impl Context<'_> {
    /// The probability of the end, and then of each tree for the next word.
    pub(super) fn outcomes(&self, stacks: &Stacks, state: &State) -> Vec<f64> {
        self.model.distribution(&self.prediction(stacks, state), self.model.trees.len() + 1)
    }
}

impl Model {
    /// The probability of each of the outcomes that the features' runs have weights for.
    pub(crate) fn distribution(&self, features: &[u64], outcomes: usize) -> Vec<f64> {
        let mut row = [0; LONGEST_RUN];
        self.table.add(features, outcomes, &mut row);
        softmax(row[..outcomes].iter().map(|&score| f64::from(score) / f64::from(NAT)))
    }

    /// The probability that the next word is linked to a partner, if it takes this tree.
    pub(crate) fn chance_of_link(&self, partner: &Partner, tree: TreeId) -> f64 {
        let weights = partner.places(&self.table, tree).map(|it| self.table.bytes[it] as i8);
        let odds = exp(f64::from(weights.map(Score::from).sum::<Score>()) / f64::from(NAT));
        odds / (1.0 + odds)
    }
}

impl<'a> Prediction<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        Self {
            model,
            sources: Vec::new(),
            unseen: vec![0.0; model.trees.len()],
            lexicon: None,
            end: 0.0,
        }
    }

    /// Shares some probability among the words of a group, and gives back what they leave.
    fn draw(&mut self, group: &'a Group, mass: f64) -> f64 {
        self.sources.push((group, mass));
        mass * group.rest()
    }

    /// The same for the words that take a tree and are linked to a partner.
    pub(super) fn draw_linked(&mut self, partners: &[Partner], tree: TreeId, mass: f64) -> f64 {
        let model = self.model;
        let link = |partner: &Partner| {
            let group = model.counts.group(Setting::LinkedTo(partner.word?), tree)?;
            Some((group, model.chance_of_link(partner, tree)))
        };
        let links: SmallVec<[_; 8]> = partners.iter().filter_map(link).collect();
        let chances: f64 = links.iter().map(|link| link.1).sum();
        let unit = mass / (chances + UNLINKED).max(1.0);
        let left = links.into_iter().map(|(group, chance)| self.draw(group, unit * chance));
        left.sum::<f64>() + (mass - unit * chances)
    }

    /// Shares some probability among all that may take a tree after these words.
    pub(super) fn draw_unlinked(&mut self, words: &[Word], tree: TreeId, mut mass: f64) {
        let after = words.last().map_or(Some(Setting::First), |it| it.index.map(Setting::After));
        for setting in after.into_iter().chain([Setting::Anywhere]) {
            if let Some(group) = self.model.counts.group(setting, tree) {
                mass = self.draw(group, mass);
            }
        }
        self.unseen[usize::from(tree)] += mass;
    }

    /// The same, with a share for the words of a lexicon that was made for this model.
    pub fn with_lexicon(self, lexicon: &'a Lexicon) -> Self {
        Self { lexicon: Some(lexicon), ..self }
    }

    /// How unexpected a token would be, in bits.
    pub fn surprisal(&self, token: &str) -> f64 {
        let (folded, vocabulary) = (fold(token), &self.model.vocabulary);
        let in_lexicon = self.lexicon.map_or(0.0, |it| it.share(&folded, &self.unseen));
        let word = vocabulary.find(&folded).map(|index| index as u32);
        self.bits(word, vocabulary.cost_to_spell(&folded), in_lexicon)
    }

    /// What is shared among all spellings. As much again is shared evenly among the vocabulary.
    pub(super) fn spelled(&self) -> f64 {
        self.lexicon.map_or_else(|| self.unseen.iter().sum(), |it| it.rest(&self.unseen)) / 2.0
    }

    pub(super) fn bits(&self, word: Option<u32>, cost_to_spell: u32, in_lexicon: f64) -> f64 {
        let (Model { counts, vocabulary, .. }, spelled) = (self.model, self.spelled());
        let seen = word.map_or(0.0, |word| {
            let shares = self.sources.iter().map(|(group, mass)| mass * counts.share(group, word));
            shares.sum::<f64>() + spelled / vocabulary.len() as f64
        });
        // A long spelling's probability is too small for a float, but its logarithm is not.
        let bits = f64::from(cost_to_spell) / BIT - spelled.log2();
        let listed = seen + in_lexicon;
        if listed > 0.0 { -(listed + (-bits).exp2()).log2() } else { bits }
    }

    /// The model's words, likeliest first.
    pub fn likeliest(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let Model { counts, vocabulary, .. } = self.model;
        let mut shares = vec![0.0; vocabulary.len()];
        // Many stacks draw from one group.
        let mut sources = self.sources.clone();
        sources.sort_by_key(|source| std::ptr::from_ref(source.0));
        for same in sources.chunk_by(|one, other| std::ptr::eq(one.0, other.0)) {
            let (group, mass) = (same[0].0, same.iter().map(|it| it.1).sum::<f64>());
            counts
                .of(group)
                .iter()
                .for_each(|it| shares[it.word as usize] += mass * group.share(it));
        }
        let tier = move |tier: usize| {
            let is_within = |&word: &usize| (TIERS[tier]..TIERS[tier - 1]).contains(&shares[word]);
            let mut words: Vec<usize> = (0..shares.len()).filter(is_within).collect();
            // The bits of positive numbers sort as the numbers do.
            words.sort_by_key(|&word| Reverse(f64::to_bits(shares[word])));
            words
        };
        (1..TIERS.len()).flat_map(tier).map(|word| vocabulary.spelling(word))
    }
}
