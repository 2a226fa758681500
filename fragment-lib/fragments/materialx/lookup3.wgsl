// Bob Jenkins's lookup3 hash of two to five words, which MaterialX's noises are defined by.
//
// Its rounds are all alike but for the distance of a rotation and the order of the three words, so
// each round here hands the words on in the order that the next one needs.

fn rolled(word: u32, bits: u32) -> u32 {
    return (word << bits) | (word >> (32u - bits));
}

fn mixing_round(words: vec3u, bits: u32) -> vec3u {
    return vec3u(words.y, words.z + words.y, (words.x - words.z) ^ rolled(words.z, bits));
}

fn closing_round(words: vec3u, bits: u32) -> vec3u {
    return vec3u(words.y, (words.z ^ words.y) - rolled(words.y, bits), words.x);
}

// The state after the first three words of a key that has `count` in all.
fn opened(first: vec3i, count: u32) -> vec3u {
    let words = vec3u(first) + (0xdeadbeefu + 13u + 4u * count);
    if count <= 3u {
        return words;
    }
    let half = mixing_round(mixing_round(mixing_round(words, 4u), 6u), 8u);
    return mixing_round(mixing_round(mixing_round(half, 16u), 19u), 4u);
}

fn closed(words: vec3u) -> u32 {
    let half = closing_round(closing_round(closing_round(words, 14u), 11u), 25u);
    return closing_round(closing_round(closing_round(closing_round(half, 16u), 4u), 14u), 24u).y;
}

fn hash2(key: vec2i) -> u32 {
    return closed(opened(vec3i(key, 0), 2u));
}

fn hash3(key: vec3i) -> u32 {
    return closed(opened(key, 3u));
}

// A hash as a number from 0 to 1.
fn share(hash: u32) -> f32 {
    return f32(hash) / 4294967296.0;
}

// Three numbers from 0 to 1, for the keys whose last word, at `place`, is 0, 1 and 2.
fn three_shares(words: vec3u, place: vec3u) -> vec3f {
    return vec3f(share(closed(words)), share(closed(words + place)), share(closed(words + 2u * place)));
}

fn shares_of_square(cell: vec2i) -> vec3f {
    return three_shares(opened(vec3i(cell, 0), 3u), vec3u(0u, 0u, 1u));
}

fn shares_of_cube(cell: vec3i) -> vec3f {
    return three_shares(opened(cell, 4u), vec3u(1u, 0u, 0u));
}
