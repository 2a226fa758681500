//! WGSL text put together from pieces of files, which remembers where each piece came from.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{File, Item, ItemKind, Unit};
use crate::{FragmentError, Type};

pub(crate) struct Excerpt<'a> {
    pub text: String,
    /// The start of each piece in `text`, its file, and its start there.
    pieces: Vec<(usize, &'a File, usize)>,
    home: (&'a File, usize),
}

impl<'a> Excerpt<'a> {
    fn push(&mut self, file: &'a File, offset: usize, code: &str) {
        self.pieces.push((self.text.len(), file, offset));
        self.text.push_str(code);
        self.text.push('\n');
    }

    /// Every file of the unit, in order.
    pub fn whole(unit: &'a Unit, own: &'a File) -> Self {
        let mut excerpt = Self { text: String::new(), pieces: Vec::new(), home: (own, 0) };
        for file in unit.iter() {
            excerpt.push(file, 0, &file.text);
        }
        excerpt
    }

    /// The function `root` of the file `own` and all that it refers to, with the aliases in
    /// `types` bound anew.
    pub fn of_function(unit: &'a Unit, own: &'a File, root: &Item, types: &[(&str, Type)]) -> Self {
        let all: Vec<(&File, &Item)> = unit
            .iter()
            .flat_map(|file| file.items.iter().map(move |item| (&**file, item)))
            .collect();
        let name = |index: usize| &all[index].0.text[all[index].1.name.clone()];
        let is_directive = |index: &usize| all[*index].1.kind == ItemKind::Directive;
        let by_name: FxHashMap<&str, usize> = (0..all.len())
            .filter(|i| !is_directive(i) && all[*i].1.kind != ItemKind::Assertion)
            .map(|i| (name(i), i))
            .collect();

        let mut kept: BTreeSet<usize> = (0..all.len()).filter(is_directive).collect();
        let mut pending = vec![(&own.text[root.name.clone()], true)];
        while let Some((wanted, called)) = pending.pop() {
            let Some(&index) = by_name.get(wanted) else { continue };
            let (file, item) = all[index];
            if (called || item.kind != ItemKind::Function) && kept.insert(index) {
                pending.extend(item.references(&file.text));
            }
        }

        let mut excerpt =
            Self { text: String::new(), pieces: Vec::new(), home: (own, root.name.start) };
        for index in kept {
            let (file, item) = all[index];
            match types
                .iter()
                .find(|(alias, _)| item.kind == ItemKind::Alias && *alias == name(index))
            {
                Some((alias, ty)) => {
                    excerpt.push(file, item.code.start, &format!("alias {alias} = {ty};"))
                }
                None => excerpt.push(file, item.code.start, &file.text[item.code.clone()]),
            }
        }
        excerpt
    }

    /// An error at `span`, or at the excerpt's own function if naga gave none.
    pub fn error(&self, span: Option<naga::Span>, message: impl Into<String>) -> FragmentError {
        let place = span.and_then(|span| span.to_range()).and_then(|range| {
            let &(start, file, offset) =
                self.pieces.iter().rfind(|piece| piece.0 <= range.start)?;
            Some((file, offset + range.start - start))
        });
        let (file, offset) = place.unwrap_or(self.home);
        file.error(offset, message)
    }
}
