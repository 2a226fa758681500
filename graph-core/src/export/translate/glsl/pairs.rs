//! Finds which texture is read with which sampler, since GLSL joins the two.
//!
//! A function that takes textures is copied for each set that it is called with, and reads them as
//! globals. Each pair of a texture and a sampler then becomes a texture of its own, which naga can
//! write, and Vulkan's `sampler2D(texture, sampler)` can stand where it is read.

use fragment_lib::TextureKind;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::super::source::{Item, Source};
use super::super::tokens::{self, Fresh, Token};
use crate::{Program, Type};

/// The group whose bindings are the indices of the pairs.
pub(super) const GROUP: u32 = 7;

/// A texture and the owner of a sampler, as indices into the program's textures.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Pair {
    pub texture: usize,
    pub sampler: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Handle {
    Texture(usize),
    Sampler(usize),
}

struct Pairing<'s> {
    program: &'s Program,
    globals: FxHashMap<&'s str, Handle>,
    /// The functions that take handles, by name.
    templates: FxHashMap<&'s str, usize>,
    /// The copies to be made of them, each with its name.
    copies: IndexMap<(usize, Vec<Handle>), String>,
    pairs: IndexSet<Pair>,
    fresh: Fresh,
}

/// The tokens of each parameter that is a texture or a sampler, with the comma after it.
fn handle_parameters(item: &Item) -> Vec<std::ops::Range<usize>> {
    let open = item.name_at.filter(|_| item.is_function()).map(|name| name + 1);
    let Some((open, close)) = open.zip(open.and_then(|open| tokens::closing(&item.tokens, open)))
    else {
        return Vec::new();
    };
    let is_handle = |ty: &Token| {
        matches!(
            &*ty.text,
            "sampler" | "sampler_comparison" | "texture_2d" | "texture_cube" | "texture_depth_2d"
        )
    };
    let end = |from| (from..close).find(|&at| item.tokens[at] == *",").map_or(close, |at| at + 1);
    (open + 1..close)
        .filter(|&at| item.tokens[at] == *":" && is_handle(&item.tokens[at + 1]))
        .map(|colon| colon - 1..end(colon))
        .collect()
}

/// The source with a texture for each pair, and the pairs.
pub(super) fn separate<'a>(source: &Source<'a>, program: &Program) -> (Source<'a>, Vec<Pair>) {
    let handle_at = |at: (u32, u32)| {
        program.textures.iter().enumerate().find_map(|(index, texture)| match at {
            (group, _) if group != texture.group => None,
            (_, binding) if binding == texture.binding => Some(Handle::Texture(index)),
            (_, binding) => {
                (Some(binding) == texture.sampler_binding).then_some(Handle::Sampler(index))
            }
        })
    };
    let mut pairing = Pairing {
        program,
        globals: FxHashMap::default(),
        templates: FxHashMap::default(),
        copies: IndexMap::new(),
        pairs: IndexSet::new(),
        fresh: Fresh::beside(source.tokens()),
    };
    let mut kept = Vec::new();
    for (index, item) in source.items.iter().enumerate() {
        let name = item.name().unwrap_or_default();
        if let Some(handle) = item.binding().and_then(handle_at) {
            pairing.globals.insert(name, handle);
        } else if handle_parameters(item).is_empty() {
            kept.push(item);
        } else {
            pairing.templates.insert(name, index);
        }
    }
    let mut items: Vec<Item> = kept.into_iter().map(|item| pairing.copy(item, &[])).collect();
    let mut done = 0;
    while let Some(((template, handles), name)) = pairing.copies.get_index(done) {
        let (template, handles, name) = (&source.items[*template], handles.clone(), name.clone());
        let mut copy = pairing.copy(template, &handles);
        copy.name_at.into_iter().for_each(|at| copy.tokens[at].set(name.clone()));
        items.push(copy);
        done += 1;
    }

    let mut separated = Source { items };
    separated.append(
        "@group(6) @binding(0) var weft_sampler: sampler;
         @group(6) @binding(1) var weft_comparison: sampler_comparison;",
    );
    for (index, pair) in pairing.pairs.iter().enumerate() {
        let ty = pair.ty(program);
        separated.append_owned(&format!(
            "@group({GROUP}) @binding({index}) var weft_pair{index}: {ty};"
        ));
    }
    (separated, pairing.pairs.into_iter().collect())
}

fn is_depth(program: &Program, texture: usize) -> bool {
    program.textures[texture].ty == Type::Texture(TextureKind::Depth)
}

impl Pair {
    /// GLSL reads the texels of depth as those of any texture, and only compares with a shadow sampler.
    pub fn ty(self, program: &Program) -> Type {
        match self.sampler {
            None if is_depth(program, self.texture) => Type::TEXTURE,
            _ => program.textures[self.texture].ty,
        }
    }
}

impl Pairing<'_> {
    /// A copy of `item` in which the parameters that are handles stand for `arguments`.
    fn copy<'a>(&mut self, item: &Item<'a>, arguments: &[Handle]) -> Item<'a> {
        let mut copy = item.clone();
        if !item.is_function() {
            return copy;
        }
        let own = &item.tokens;
        let mut scope = self.globals.clone();
        for pair in own.windows(2) {
            if matches!(&*pair[0].text, "let" | "var" | "const") {
                scope.remove(&*pair[1].text);
            } else if pair[1] == *":" {
                scope.remove(&*pair[0].text);
            }
        }
        for (parameter, &handle) in handle_parameters(item).into_iter().zip(arguments) {
            scope.insert(&own[parameter.start].text, handle);
            copy.tokens[parameter].iter_mut().for_each(|token| token.set(""));
        }

        // For each open parenthesis, where it is and the handles among its arguments.
        let mut calls: Vec<(usize, Vec<(usize, Handle)>)> = Vec::new();
        for at in tokens::find(own, &["{"]).unwrap_or(0)..own.len() {
            if own[at] == *"(" {
                calls.push((at, Vec::new()));
            } else if own[at] == *")" {
                if let Some((open, handles)) =
                    calls.pop().filter(|(_, handles)| !handles.is_empty())
                {
                    self.rewrite_call(&mut copy.tokens[..=at], open, &handles);
                }
            } else if let Some(&handle) =
                scope.get(&*own[at].text).filter(|_| tokens::is_name(own, at))
            {
                calls.last_mut().into_iter().for_each(|(_, handles)| handles.push((at, handle)));
            }
        }
        copy
    }

    /// The call's arguments lie between `open` and the last token.
    fn rewrite_call(&mut self, tokens: &mut [Token], open: usize, handles: &[(usize, Handle)]) {
        let callee = tokens[open - 1].text.to_string();
        if let Some(&template) = self.templates.get(callee.as_str()) {
            let key = (template, handles.iter().map(|&(_, handle)| handle).collect());
            let (Handle::Texture(first) | Handle::Sampler(first)) = handles[0].1;
            let wish = format!("{callee}_{}", self.program.textures[first].identifier);
            let name = self.copies.entry(key).or_insert_with(|| self.fresh.name(&wish));
            tokens[open - 1].set(name.clone());
            for &(at, _) in handles {
                let end = at + usize::from(tokens[at + 1] == *",");
                tokens[at..=end].iter_mut().for_each(|token| token.set(""));
            }
            return;
        }
        let [(at, Handle::Texture(texture)), ref rest @ ..] = *handles else { return };
        let loads_depth = callee == "textureLoad" && is_depth(self.program, texture);
        let sampler = match *rest {
            [(at, Handle::Sampler(owner))] => {
                let compares = is_depth(self.program, owner);
                tokens[at].set(if compares { "weft_comparison" } else { "weft_sampler" });
                Some(owner)
            }
            _ if loads_depth => None,
            // Any sampler will do, and its own makes no further pair.
            _ => self.program.textures[texture].sampler_binding.map(|_| texture),
        };
        let (index, _) = self.pairs.insert_full(Pair { texture, sampler });
        tokens[at].set(format!("weft_pair{index}"));
        tokens
            .last_mut()
            .filter(|_| loads_depth)
            .into_iter()
            .for_each(|end| end.surround("", ".x"));
    }
}
