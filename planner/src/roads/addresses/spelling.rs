//! An address's words, in one spelling whatever way they were written, and the street's name among them.

use crate::model::unaccented;

/// Each line is one word, and its first spelling stands for the others. An abbreviation with two meanings, as "St" has,
/// makes one word of both.
const SPELLINGS: &str = "
    st street str saint sankt, ste sainte, av avenue ave avenida avda avd avinguda, rd road, dr drive doctor, ln lane,
    bd boulevard blvd boul bld bulevar, hwy highway, pkwy parkway pky, expy expressway, ct court, pl place plaza pza plz,
    sq square, ter terrace terr, cir circle, cres crescent, aly alley, trl trail, gdns gardens, tpke turnpike,
    cl calle c cll cle carrer, cr carrera cra kr kra, dg diagonal diag, tv transversal transv trans, ps paseo pso po,
    ctra carretera, cno camino cmno, rda ronda, trv travesia trva, psje pasaje pje, gta glorieta, autop autopista,
    calz calzada, rue r, ch chemin chem, imp impasse, rte route, n north norte nord nte, s south sur sud san, e east este est,
    w west oeste ouest, ne northeast, nw northwest, se southeast, sw southwest, sta santa, sto santo, mt mount, ft fort,
    pt point, gral general gen, pres president presidente pdte, jr junior,
    1 first primera primero, 2 second segunda segundo, 3 third tercera tercero, 4 fourth cuarta, 5 fifth quinta,
    6 sixth sexta, 7 seventh septima, 8 eighth octava, 9 ninth novena, 10 tenth decima";
/// The kinds of street that stand after the name, and those that stand before it.
const LAST_KINDS: &str = "st av rd dr ln bd hwy pkwy expy ct pl sq ter cir cres aly trl gdns tpke way close row";
const FIRST_KINDS: &str = "av bd pl cl cr dg tv ps ctra cno rda trv psje gta autop calz via rue ch imp rte quai allee";
const DIRECTIONS: &str = "n s e w ne nw se sw";
const LITTLE_WORDS: &str = "the of de del la las los el le les du des";
const ORDINAL_ENDINGS: &str = "st nd rd th ra da ta ro do to er";
/// These announce a house number, as in "No. 12".
const NUMBER_MARKS: &str = "no n num nro numero number";
/// These announce a part of a house, as in "Flat 2".
const ROOMS: &str =
    "unit suite ste apt apartment flat floor fl room piso planta local oficina ofic apto apartamento depto puerta nave";

/// Other words for the way in, which are no town's.
const DOORS: &str = "building bldg dock door doors gate entrance rear back front side ground basement upstairs loading bajo \
    izquierda izda derecha dcha edificio muelle entrada";

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Number(u32),
    /// As it was written, but for case and accents. "5th" is the word "5".
    Word(String),
}

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|other| other == word)
}

impl std::fmt::Display for Token {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(number) => number.fmt(formatter),
            Self::Word(word) => word.fmt(formatter),
        }
    }
}

impl Token {
    pub fn number(&self) -> Option<u32> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Self::Number(_))
    }

    /// What may follow a number, as in "12 B" or "4 bis".
    pub fn is_suffix(&self) -> bool {
        matches!(self, Self::Word(word) if word == "bis" || (word.len() == 1 && word.starts_with(char::is_alphabetic)))
    }

    fn is(&self, list: &str) -> bool {
        matches!(self, Self::Word(word) if is_in(list, word))
    }

    /// Whether it could be part of a town's name.
    pub fn is_a_name(&self) -> bool {
        matches!(self, Self::Word(word) if word.len() > 3) && !self.is(ROOMS) && !self.is(DOORS)
    }

    pub fn is_a_direction(&self) -> bool {
        self.is(DIRECTIONS)
    }

    pub fn may_open_a_name(&self) -> bool {
        is_in(FIRST_KINDS, &self.spelled())
    }

    pub fn may_close_a_name(&self) -> bool {
        is_in(LAST_KINDS, &self.spelled())
    }

    fn spelled(&self) -> String {
        static USUAL: std::sync::LazyLock<std::collections::HashMap<&str, &str>> = std::sync::LazyLock::new(|| {
            let all = SPELLINGS.split(',').map(|line| Vec::from_iter(line.split_whitespace()));
            all.flat_map(|words| words.clone().into_iter().map(move |word| (word, words[0]))).collect()
        });
        match self {
            Self::Number(number) => number.to_string(),
            Self::Word(word) => {
                let is_meant = |kind: &&str| {
                    word.len() > 4 && word[..].starts_with(&kind[..2]) && strsim::osa_distance(word, kind) == 1
                };
                let mistyped = || USUAL.get(["street", "avenue", "avenida", "boulevard"].into_iter().find(is_meant)?);
                USUAL.get(word.as_str()).or_else(mistyped).map_or_else(|| word.clone(), |&usual| usual.into())
            }
        }
    }
}

pub fn tokens(text: &str) -> Vec<Token> {
    // "s/n" says that a house has no number, "l'" is a little word, and "12½" is as "12 bis".
    let text = format!(" {} ", unaccented(text).replace('’', "'")).replace(" s/n", " ").replace(" l'", " ");
    let text = text.replace("1⁄2", " bis").replace(" 1/2 ", " bis ");
    let letters = Vec::from_iter(text.chars().filter(|&letter| letter != '\''));
    let kind = |letter: &char| (letter.is_alphanumeric(), letter.is_ascii_digit());
    let mut runs = letters.chunk_by(|one, next| kind(one) == kind(next)).map(String::from_iter).peekable();
    let mut tokens = Vec::new();
    while let Some(run) = runs.next() {
        match run.parse() {
            Ok(_) if runs.next_if(|next| is_in(ORDINAL_ENDINGS, next)).is_some() => tokens.push(Token::Word(run)),
            Ok(number) => tokens.push(Token::Number(number)),
            Err(_) if run.starts_with(char::is_alphanumeric) && !is_in(LITTLE_WORDS, &run) => {
                tokens.push(Token::Word(run))
            }
            Err(_) => {}
        }
    }
    tokens
}

/// The parts of an address between its commas, without flats, floors and the marks before numbers.
pub fn phrases(address: &str) -> Vec<Vec<Token>> {
    let mut phrases = Vec::new();
    for part in address.split([',', ';', '\n', '(', ')']).flat_map(|part| part.split(" - ")) {
        let (mut phrase, mut tokens) = (Vec::<Token>::new(), tokens(part).into_iter().peekable());
        while let Some(token) = tokens.next() {
            let is_before_a_number = tokens.peek().is_some_and(Token::is_number);
            // In "12 N 5 St", it is north.
            let is_after_the_number = matches!(phrase[..], [Token::Number(_)]);
            if token.is(ROOMS) && tokens.next_if(|next| next.is_number() || next.is_suffix()).is_some() {
                tokens.next_if(Token::is_suffix);
                phrases.push(std::mem::take(&mut phrase));
            } else if !(token.is(NUMBER_MARKS) && is_before_a_number) || is_after_the_number {
                phrase.push(token);
            }
        }
        phrases.push(phrase);
    }
    phrases.retain(|phrase| !phrase.is_empty());
    phrases
}

/// The same for "O'Donnell" and "O Donnell", and not for "1 2" and "12".
fn run_together(words: &[String]) -> String {
    words.iter().fold(String::new(), |all, word| {
        let is_digit = |letter: char| letter.is_ascii_digit();
        format!("{all}{}{word}", if all.ends_with(is_digit) && word.starts_with(is_digit) { " " } else { "" })
    })
}

/// For looking up a town or a postcode.
pub fn key(tokens: &[Token]) -> String {
    run_together(&Vec::from_iter(tokens.iter().map(Token::spelled)))
}

/// "East Lombard Street" has the direction "e", the core "lombard" and the kind "st".
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct StreetName {
    pub core: String,
    pub kind: Option<String>,
    direction: Option<String>,
}

impl StreetName {
    pub fn of(tokens: &[Token]) -> Self {
        let mut words = Vec::from_iter(tokens.iter().map(Token::spelled));
        // Something must be left: the core of "North Avenue" is "n".
        let mut take = |is_last: bool, list: &str, least: usize| {
            let at = if is_last { words.len().saturating_sub(1) } else { 0 };
            (words.len() > least && is_in(list, &words[at])).then(|| words.remove(at))
        };
        let is_lettered = matches!(tokens, [.., Token::Number(_), last] if last.is_suffix());
        let last_direction = (!is_lettered).then(|| take(true, DIRECTIONS, 2)).flatten();
        let kind = take(false, FIRST_KINDS, 1).or_else(|| take(true, LAST_KINDS, 1));
        let direction = last_direction.or_else(|| take(false, DIRECTIONS, 1));
        Self { core: run_together(&words), kind, direction }
    }

    pub fn is_numbered(&self) -> bool {
        self.core.starts_with(|letter: char| letter.is_ascii_digit())
    }

    /// Whether it may mean a street of the map with its core. Either may lack a part, but they must not differ in one.
    pub fn may_mean(&self, mapped: &Self) -> bool {
        let agree = |own: &Option<String>, other: &Option<String>| own.is_none() || other.is_none() || own == other;
        // "Calle 27 Sur" is far from "Calle 27", and a bare 27 is a house.
        let lacks_too_much =
            self.is_numbered() && (self.kind.is_none() || self.direction.is_some() && mapped.direction.is_none());
        agree(&self.kind, &mapped.kind) && agree(&self.direction, &mapped.direction) && !lacks_too_much
    }

    /// In a Colombian grid, "Calle 27 # 4-15" is 15 m from the corner with Carrera 4. These are the kinds that cross it.
    pub fn crossing_kinds(&self) -> &'static [&'static str] {
        match self.kind.as_deref().filter(|_| self.is_numbered()) {
            Some("cl" | "dg") => &["cr", "tv", "av"],
            Some("cr" | "tv") => &["cl", "dg", "av"],
            _ => &[],
        }
    }
}
