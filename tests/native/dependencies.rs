//! Universal Dependencies from the built-in grammars.

use std::collections::BTreeSet;
use std::io::Write;
use std::process::{Command, Stdio};

use conjoin::{Dependencies, Final, Grammar, Options, Parser, WordId};

use crate::sentences::{CONSTRUCTIONS, ENGLISH, GERMAN, parse};

fn analyse(parser: &Parser, sentence: &str) -> Dependencies {
    let result = parse(parser, sentence);
    Dependencies::new(parser.grammar(), &result.tokens, result.derivations.first())
}

/// Each arc as `label(head dependent)`, with `'` after an empty node.
fn spell(sentence: &Dependencies, enhanced: bool) -> BTreeSet<String> {
    let name = |id: WordId| match sentence.words.iter().find(|word| word.id == id) {
        Some(word) => format!("{}{}", word.form, if id.empty > 0 { "'" } else { "" }),
        None => "ROOT".to_owned(),
    };
    let arcs = sentence.words.iter().flat_map(|word| {
        let heads = if enhanced { &word.enhanced[..] } else { word.head.as_slice() };
        heads.iter().map(|(head, label)| format!("{label}({} {})", name(*head), name(word.id)))
    });
    arcs.collect()
}

#[track_caller]
fn check(parser: &Parser, sentence: &str, basic: &str, enhanced: &str) {
    let found = analyse(parser, sentence);
    for (wanted, arcs) in [(basic, spell(&found, false)), (enhanced, spell(&found, true))] {
        for arc in wanted.split_inclusive(')').map(str::trim) {
            assert!(arcs.contains(arc), "{sentence}: no {arc} in {arcs:?}");
        }
    }
}

#[test]
fn function_words_depend_on_content_words() {
    for (sentence, basic, enhanced) in [
        (
            "the old dog has slept in front of my house .",
            "root(ROOT slept) det(dog the) amod(dog old) nsubj(slept dog) aux(slept has) \
             case(house in) fixed(in front) fixed(in of) nmod:poss(house my) punct(slept .)",
            "obl:in_front_of(slept house)",
        ),
        (
            "Kim is not happy",
            "root(ROOT happy) cop(happy is) nsubj(happy Kim) advmod(happy not)",
            "",
        ),
        ("who is she", "root(ROOT who) cop(who is) nsubj(who she)", ""),
        (
            "she was hired by Kim",
            "nsubj:pass(hired she) aux:pass(hired was) obl:agent(hired Kim)",
            "",
        ),
        (
            "when it rains , please call Kim tomorrow",
            "advmod(rains when) punct(rains ,) discourse(call please) obl:unmarked(call tomorrow)",
            "",
        ),
        ("she left without paying", "mark(paying without) advcl(left paying)", ""),
        ("what does she rely on", "obl(rely what) case(what on)", "obl:on(rely what)"),
    ] {
        check(&ENGLISH, sentence, basic, enhanced);
    }
}

#[test]
fn a_verb_that_adjoins_governs_its_clause() {
    for (sentence, basic, enhanced) in [
        (
            "what do you think that Kim ate",
            "root(ROOT think) aux(think do) ccomp(think ate) mark(ate that) obj(ate what)",
            "",
        ),
        (
            "Kim will seem to sleep",
            "nsubj(seem Kim) aux(seem will) xcomp(seem sleep)",
            "nsubj:xsubj(sleep Kim)",
        ),
        (
            "Kim persuaded Lee to try to swim",
            "obj(persuaded Lee)",
            "nsubj:xsubj(try Lee) nsubj:xsubj(swim Lee)",
        ),
        (
            "the man who slept sang",
            "acl:relcl(man slept) nsubj(slept who)",
            "ref(man who) nsubj(slept man)",
        ),
    ] {
        check(&ENGLISH, sentence, basic, enhanced);
    }
}

#[test]
fn a_shared_word_has_a_head_in_each_conjunct() {
    for (sentence, basic, enhanced) in [
        (
            "Kim will wash , peel and eat the pears",
            "conj(wash peel) conj(wash eat) punct(peel ,) cc(eat and) obj(wash pears)",
            "nsubj(peel Kim) nsubj(eat Kim) aux(eat will) obj(eat pears) conj:and(wash peel)",
        ),
        (
            "both Kim and Lee sleep",
            "cc:preconj(Kim both) nsubj(sleep Kim) conj(Kim Lee)",
            "nsubj(sleep Lee)",
        ),
        ("an old and tired dog slept", "amod(dog old) conj(old tired)", "amod(dog tired)"),
        (
            "Kim wants to eat it and sleep",
            "xcomp(wants eat) conj(eat sleep)",
            "nsubj:xsubj(sleep Kim)",
        ),
    ] {
        check(&ENGLISH, sentence, basic, enhanced);
    }
}

#[test]
fn a_gapped_verb_is_an_empty_node_and_its_remnants_are_orphans() {
    check(
        &ENGLISH,
        "Kim ate pears and Lee plums",
        "conj(ate Lee) orphan(Lee plums) cc(Lee and)",
        "conj:and(ate ate') nsubj(ate' Lee) obj(ate' plums) cc(ate' and)",
    );
    check(
        &ENGLISH,
        "John wants to see Mary and Bill , Susan",
        "conj(wants Bill) orphan(Bill Susan)",
        "nsubj(wants' Bill) xcomp(wants' see') obj(see' Susan)",
    );
    check(
        &GERMAN,
        "ich glaube , dass Hans Äpfel und Maria Birnen isst",
        "ccomp(glaube Hans) orphan(Hans Äpfel) conj(Hans isst)",
        "nsubj(isst' Hans) nsubj(isst Maria)",
    );
    let lines = analyse(&ENGLISH, "Kim ate pears and Lee plums").to_string();
    assert!(lines.contains("\n5.1\tate\teat\tVERB\tV\t_\t_\t_\t2:conj:and\tCopyOf=2|"), "{lines}");
}

#[test]
fn a_grammar_with_no_labels_gives_plain_dependencies() {
    let more = "tree adverb (VP Adv<> VP*)\nwords V -> clause: sleeps\nwords Adv -> adverb: often";
    let grammar = Grammar::from_native(&format!("{}{more}", crate::BASE)).unwrap();
    let parser = Parser::new(grammar, &Options::default()).unwrap();
    check(&parser, "Kim often sleeps", "root(ROOT sleeps) dep(sleeps Kim) dep(sleeps often)", "");
}

#[test]
fn a_token_cannot_break_out_of_its_column() {
    let tokens = ["a\tb\n1".to_owned(), " ".to_owned()];
    let lines = Dependencies::new(ENGLISH.grammar(), &tokens, None).to_string();
    assert_eq!(lines, "1\ta b 1\t_\t_\t_\t_\t_\t_\t_\t_\n2\t_\t_\t_\t_\t_\t_\t_\t_\t_\n");
}

/// The dependencies of every good sentence of the English constructions.
fn corpus() -> Vec<Dependencies> {
    let of = |it: &Final| Dependencies::new(ENGLISH.grammar(), &it.tokens, it.derivations.first());
    CONSTRUCTIONS.iter().map(of).collect()
}

#[test]
fn every_sentence_is_one_labelled_tree() {
    for sentence in corpus() {
        let tokens: Vec<_> = sentence.words.iter().filter(|word| word.id.empty == 0).collect();
        let head =
            |token: &usize| tokens.get(token.checked_sub(1)?)?.head.as_ref().map(|it| it.0.token);
        for word in &tokens {
            let path = std::iter::successors(Some(word.id.token), head).take(tokens.len() + 1);
            assert_eq!(path.last(), Some(0), "{sentence}");
            assert!(
                word.head.as_ref().is_some_and(|it| it.0.empty == 0 && it.1 != "dep"),
                "{sentence}"
            );
        }
        assert_eq!(
            tokens.iter().filter(|word| head(&word.id.token) == Some(0)).count(),
            1,
            "{sentence}"
        );
        assert!(sentence.words.iter().all(|word| !word.enhanced.is_empty()), "{sentence}");
    }
}

#[test]
fn the_conllu_package_reads_it() {
    const READER: &str = "
import sys, conllu
sentences = conllu.parse(sys.stdin.read())
size = lambda tree: 1 + sum(map(size, tree.children))
words = [word for sentence in sentences for word in sentence]
print(sum(size(sentence.to_tree()) for sentence in sentences),
      sum(isinstance(word['id'], tuple) for word in words),
      sum(len(word['deps']) for word in words if isinstance(word['deps'], list)))";
    let python = || Command::new("python3");
    if !crate::needs::has_python_package("conllu") {
        return;
    }
    let corpus = corpus();
    let text: String = corpus.iter().map(|sentence| format!("{sentence}\n")).collect();
    let mut reader = python();
    reader.args(["-c", READER]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut reader = reader.spawn().unwrap();
    reader.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
    let read = String::from_utf8(reader.wait_with_output().unwrap().stdout).unwrap();
    let words = || corpus.iter().flat_map(|sentence| &sentence.words);
    let empty = words().filter(|word| word.id.empty > 0).count();
    let arcs: usize = words().map(|word| word.enhanced.len()).sum();
    assert!(empty > 0);
    assert_eq!(read.trim(), format!("{} {empty} {arcs}", words().count() - empty));
}
