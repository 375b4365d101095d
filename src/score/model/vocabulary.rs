//! The words that a model was trained on.

/// Words in lower case, in the order of their bytes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Vocabulary {
    spellings: String,
    /// Where each word's spelling ends.
    ends: Vec<u32>,
    /// For each word, a hash of the trees that it often takes, or [`RARE`].
    classes: Vec<u16>,
    /// How often each byte is in the spellings.
    letters: Vec<u32>,
}

/// The class of a word that was seen too seldom to have one.
pub(crate) const RARE: u16 = 0;

impl Vocabulary {
    /// Adds a word that sorts after all the others.
    pub fn push(&mut self, word: &str, class: u16) {
        self.spellings.push_str(word);
        self.ends.push(self.spellings.len() as u32);
        self.classes.push(class);
        self.letters.resize(256, 0);
        word.bytes().for_each(|byte| self.letters[usize::from(byte)] += 1);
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
    pub fn bits_to_spell(&self, word: &str) -> f64 {
        let total = (self.spellings.len() + self.len() + 257) as f64;
        let seen = |byte: u8| self.letters.get(usize::from(byte)).map_or(0.0, |&it| f64::from(it));
        let counts = word.bytes().map(seen).chain([self.len() as f64]);
        counts.map(|count| (total / (count + 1.0)).log2()).sum()
    }

    pub fn find(&self, word: &str) -> Option<usize> {
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            match self.spelling(middle).cmp(word) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Equal => return Some(middle),
                std::cmp::Ordering::Greater => high = middle,
            }
        }
        None
    }
}
