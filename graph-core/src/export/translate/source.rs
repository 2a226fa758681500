//! A program's WGSL as a list of declarations, from which naga is given those that a stage needs.

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use rustc_hash::FxHashMap;

use super::splice::{self, Outline};
use super::tokens::{self, Token};

pub(super) struct Source<'a> {
    pub items: Vec<Item<'a>>,
}

/// A declaration or a directive.
#[derive(Clone)]
pub(super) struct Item<'a> {
    pub tokens: Vec<Token<'a>>,
    /// Which token is its name, if it declares one.
    pub name_at: Option<usize>,
}

impl<'a> Item<'a> {
    fn new(tokens: Vec<Token<'a>>) -> Self {
        let keyword = |token: &Token| matches!(&*token.text, "fn" | "struct" | "const" | "alias");
        let name_at = match tokens.iter().position(|token| keyword(token) || token == "var") {
            Some(at) if keyword(&tokens[at]) => Some(at + 1),
            Some(_) => tokens::find(&tokens, &[":"]).map(|colon| colon - 1),
            None => None,
        };
        Self { tokens, name_at }
    }

    pub fn name(&self) -> Option<&str> {
        Some(&self.tokens.get(self.name_at?)?.text)
    }

    pub fn is_function(&self) -> bool {
        self.name_at.is_some_and(|at| self.tokens[at - 1] == *"fn")
    }

    /// Visits each word of it that may name a declaration.
    pub fn for_each_name(&self, mut visit: impl FnMut(&str)) {
        for (at, token) in self.tokens.iter().enumerate() {
            match &token.text {
                std::borrow::Cow::Borrowed(word) if tokens::is_name(&self.tokens, at) => {
                    visit(word)
                }
                std::borrow::Cow::Borrowed(_) => {}
                // An edit may have put several words in one token.
                edited => tokens::split(edited).iter().for_each(|word| visit(&word.text)),
            }
        }
    }

    /// The group and the binding of a resource.
    pub fn binding(&self) -> Option<(u32, u32)> {
        let number = |at: usize, attribute| {
            let is_there = tokens::matches(&self.tokens, at, &["@", attribute, "("]);
            self.tokens.get(at + 3).filter(|_| is_there)?.text.parse().ok()
        };
        number(0, "group").zip(number(5, "binding"))
    }

    /// The members of a struct.
    pub fn members(&self) -> impl Iterator<Item = String> {
        self.tokens.windows(2).filter(|pair| pair[1] == *":").map(|pair| pair[0].text.to_string())
    }
}

impl<'a> Source<'a> {
    pub fn new(wgsl: &'a str) -> Self {
        let mut source = Self { items: Vec::new() };
        source.append(wgsl);
        source
    }

    pub fn append(&mut self, wgsl: &'a str) {
        let (all, mut start, mut depth) = (tokens::split(wgsl), 0, 0);
        for (at, token) in all.iter().enumerate() {
            depth += i32::from(token == "{") - i32::from(token == "}");
            if depth == 0 && (token == "}" || token == ";") {
                self.items.push(Item::new(all[start..=at].to_vec()));
                start = at + 1;
            }
        }
    }

    /// Adds declarations that are made on the spot.
    pub fn append_owned(&mut self, wgsl: &str) {
        let own = |token: Token| Token {
            space: if token.space.is_empty() { "" } else { " " },
            text: token.text.into_owned().into(),
        };
        let items = Source::new(wgsl).items.into_iter();
        self.items.extend(items.map(|item| Item::new(item.tokens.into_iter().map(own).collect())));
    }

    pub fn item(&self, name: &str) -> Option<&Item<'a>> {
        self.items.iter().find(|item| item.name() == Some(name))
    }

    pub fn tokens(&self) -> impl Iterator<Item = &Token<'a>> {
        self.items.iter().flat_map(|item| &item.tokens)
    }

    pub fn tokens_mut(&mut self) -> impl Iterator<Item = &mut Token<'a>> {
        self.items.iter_mut().flat_map(|item| &mut item.tokens)
    }

    /// The directives, and the declarations that `roots` lead to.
    fn text(&self, roots: &[&str]) -> String {
        let mut unreached: FxHashMap<&str, usize> = (self.items.iter().enumerate())
            .filter_map(|(index, item)| Some((item.name()?, index)))
            .collect();
        let mut pending: Vec<usize> =
            roots.iter().filter_map(|root| unreached.remove(root)).collect();
        while let Some(index) = pending.pop() {
            self.items[index].for_each_name(|name| pending.extend(unreached.remove(name)));
        }
        let is_kept = |item: &&Item| item.name().is_none_or(|name| !unreached.contains_key(name));
        tokens::join(self.items.iter().filter(is_kept).flat_map(|item| &item.tokens))
    }

    /// Parses and validates what the entry points `roots` need.
    pub fn module(&self, roots: &[&str]) -> Result<(naga::Module, ModuleInfo), String> {
        let text = self.text(roots);
        let fault =
            |cause| format!("the linked shader is invalid, which is a fault in Weft:\n{cause}");
        let module = naga::front::wgsl::parse_str(&text)
            .map_err(|error| fault(error.emit_to_string(&text)))?;
        let info =
            validator().validate(&module).map_err(|error| fault(error.emit_to_string(&text)))?;
        Ok((module, info))
    }

    /// As [`Source::module`] for one entry point, and faster over many programs. The functions may
    /// come in another order.
    pub fn stage(
        &self,
        outline: &Outline,
        entry: &str,
    ) -> Result<(naga::Module, ModuleInfo), String> {
        let spliced = splice::parse(self, outline, entry).and_then(|module| {
            let info = validator().validate(&module).ok()?;
            Some((module, info))
        });
        spliced.map_or_else(|| self.module(&[entry]), Ok)
    }
}

fn validator() -> Validator {
    Validator::new(ValidationFlags::all(), Capabilities::SHADER_FLOAT16_IN_FLOAT32)
}
