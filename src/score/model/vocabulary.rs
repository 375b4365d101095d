//! The words that a model was trained on.

use super::weights::hash;

/// Words in lower case, in the order of their bytes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Vocabulary {
    spellings: String,
    /// Where each word's spelling ends.
    ends: Vec<u32>,
    /// For each word, a hash of the trees that it often takes, or [`RARE`].
    classes: Vec<u16>,
    /// The words' indices by their hashes, with open addressing. Most slots are [`EMPTY`].
    slots: Vec<u32>,
    /// The cost of each byte, and then of a word's end.
    letters: Vec<u32>,
}

const EMPTY: u32 = u32::MAX;

/// The class of a word that was seen too seldom to have one.
pub(crate) const RARE: u16 = 0;
/// A bit, in the unit of the costs of spellings.
pub(super) const BIT: f64 = 256.0;

impl Vocabulary {
    /// From sorted words with their classes.
    pub fn new<'a>(words: impl IntoIterator<Item = (&'a str, u16)>) -> Self {
        let mut this = Self::default();
        for (word, class) in words {
            this.spellings.push_str(word);
            this.ends.push(this.spellings.len() as u32);
            this.classes.push(class);
        }
        this.slots = vec![EMPTY; (2 * this.len() + 1).next_power_of_two()];
        for index in 0..this.len() {
            let mut slots = probes(this.spelling(index), this.slots.len());
            if let Some(free) = slots.find(|&slot| this.slots[slot] == EMPTY) {
                this.slots[free] = index as u32;
            }
        }
        let mut counts = [1; 257];
        this.spellings.bytes().for_each(|byte| counts[usize::from(byte)] += 1);
        counts[256] += this.len();
        let total = counts.iter().sum::<usize>() as f64;
        // Rounded up, so that the probabilities sum to no more than 1.
        this.letters = counts.map(|it| ((total / it as f64).log2() * BIT).ceil() as u32).into();
        this
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn spelling(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.spellings[start as usize..self.ends[index] as usize]
    }

    pub fn class(&self, index: usize) -> u16 {
        self.classes[index]
    }

    /// The cost of a word's bytes and its end, each as likely as it is in the vocabulary.
    pub fn cost_to_spell(&self, word: &str) -> u32 {
        let letters = &self.letters;
        word.bytes().map(|byte| letters[usize::from(byte)]).fold(letters[256], u32::saturating_add)
    }

    pub fn find(&self, word: &str) -> Option<usize> {
        let slots = &self.slots;
        let held = probes(word, slots.len()).map(|slot| slots[slot]).take_while(|&it| it != EMPTY);
        held.map(|index| index as usize).find(|&index| self.spelling(index) == word)
    }
}

/// The slots to try for a word, of a number that is a power of two.
fn probes(word: &str, slots: usize) -> impl Iterator<Item = usize> + use<> {
    let first = (hash(word) >> 33) as usize;
    (first..first + slots).map(move |slot| slot & (slots - 1))
}
