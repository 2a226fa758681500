//! Random small fragments, with branches, loops, pointers, arrays and early returns.

use fastrand::Rng;

pub const HELPERS: &str = "
struct Pair { one: f32, two: vec2f }
fn scaled(v: vec2f, by: f32) -> vec2f { return v * by; }
fn pick(flag: bool, a: f32, b: f32) -> f32 { if flag { return a; } return b; }
fn bump(place: ptr<function, f32>, by: f32) -> f32 { *place += by; return *place * 0.5; }
fn swap(pair: ptr<function, Pair>) { let old = (*pair).one; (*pair).one = (*pair).two.x; (*pair).two.x = old; }
fn rounds(limit: f32) -> f32 { for (var i = 0; i < 3; i++) { if f32(i) > limit { return f32(i); } } return 5.0; }
";

struct Writer {
    rng: Rng,
    /// The floats that can be read, and how many of the first are steady: `k` and `c`.
    floats: Vec<String>,
    names: usize,
    in_loop: bool,
    /// One in this many operations is not linear.
    bend: u32,
}

/// A node `test.NAME` from `a: vec2f`, `b`, `k` and `c` to the outputs `one` and `two`. It tends to
/// be linear in `a` and `b`, and to branch on `k` and `c`.
pub fn fragment(name: &str, seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let floats =
        ["k", "c", "a.x", "a.y", "b", "x", "y", "v.x", "v.y", "pair.one", "pair.two.y", "list[1]"]
            .map(str::to_owned)
            .to_vec();
    let mut writer =
        Writer { bend: [3, 12, 60][rng.usize(..3)], rng, floats, names: 0, in_loop: false };
    let (body, result) = (writer.block(3, 5), writer.result());
    format!(
        "/// @node test.{name}\nfn {name}(a: vec2f, b: f32, k: f32, c: f32) -> Pair {{
        var x = b; var y = 0.5; var v = a; var pair = Pair(k, a.yx); var list = array(c, a.y, 1.0);\n{body}{result}\n}}\n"
    )
}

impl Writer {
    fn one_of(&mut self, choices: &[&str]) -> String {
        choices[self.rng.usize(..choices.len())].to_owned()
    }

    fn bends(&mut self) -> bool {
        self.rng.u32(..self.bend) == 0
    }

    /// A float that most often does not vary.
    fn steady(&mut self) -> String {
        if self.bends() {
            self.float(1)
        } else {
            self.one_of(&[
                "k",
                "c",
                "c",
                "(k - c)",
                "(c * 0.5)",
                "sin(k)",
                "max(k, 0.25)",
                "(c + 1.0)",
            ])
        }
    }

    fn index(&mut self) -> String {
        format!("clamp(i32({} * 2.0), 0, 2)", self.steady())
    }

    fn condition(&mut self) -> String {
        let simple = format!(
            "{} {} {}",
            self.steady(),
            self.one_of(&["<", ">", "<=", ">="]),
            self.one_of(&["0.0", "0.3", "-0.6", "1.1", "k"])
        );
        match self.rng.u8(..8) {
            0 => format!("({simple} && {})", self.condition()),
            1 => format!("(!({simple}) || {})", self.condition()),
            2 => format!("({} {})", self.steady(), self.one_of(&["== 0.0", "!= 1.0"])),
            _ => format!("({simple})"),
        }
    }

    fn float(&mut self, depth: u32) -> String {
        if depth == 0 {
            return self.floats[self.rng.usize(..self.floats.len())].clone();
        }
        let (p, q) = (self.float(depth - 1), self.float(depth - 1));
        if self.bends() {
            return match self.rng.u8(..10) {
                0 => format!("({p} * {q})"),
                1 => format!("{}({p}, {q})", self.one_of(&["min", "max", "step"])),
                2 => format!("({p} / (1.0 + {q} * {q}))"),
                3 => format!("rounds({p})"),
                4 => format!("f32(i32({p} * 2.0))"),
                6 => format!(
                    "f32((vec2i(7, i32({p})) / vec2i(i32(c), i32({q}) | 1)).{})",
                    self.one_of(&["x", "y"])
                ),
                5 => format!("min(sqrt(abs({p})), 2.0)"),
                _ => format!(
                    "{}({p})",
                    self.one_of(&["abs", "fract", "saturate", "cos", "floor", "sign"])
                ),
            };
        }
        match self.rng.u8(..12) {
            0 | 1 => format!("({p} + {q})"),
            2 => format!("({p} - {q})"),
            3 | 4 => format!("({p} * {})", self.steady()),
            5 => format!("mix({p}, {q}, {})", self.steady()),
            6 => format!("select({p}, {q}, {})", self.condition()),
            7 => format!("pick({}, {p}, {q})", self.condition()),
            8 => format!("dot({}, vec2f({}, 0.5))", self.vector(depth - 1), self.steady()),
            9 => format!("list[{}]", self.index()),
            10 => format!("({p} + bump(&{}, {q}))", self.one_of(&["x", "y"])),
            _ => format!("(-{p} / 2.0)"),
        }
    }

    fn vector(&mut self, depth: u32) -> String {
        match self.rng.u8(..if depth == 0 { 1 } else { 5 }) {
            0 => self.one_of(&["a", "v", "v.yx", "pair.two"]),
            1 => format!("scaled({}, {})", self.vector(depth - 1), self.steady()),
            2 => format!(
                "(mat2x2f({}, 0.0, 1.0, {}) * {})",
                self.steady(),
                self.steady(),
                self.vector(depth - 1)
            ),
            3 => format!("({} + {})", self.vector(depth - 1), self.float(depth - 1)),
            _ => format!("vec2f({}, {})", self.float(depth - 1), self.float(depth - 1)),
        }
    }

    fn result(&mut self) -> String {
        format!("return Pair({}, {});", self.float(2), self.vector(1))
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("t{}", self.names)
    }

    fn block(&mut self, depth: u32, most: u32) -> String {
        let known = self.floats.len();
        let lines = (0..self.rng.u32(1..=most)).map(|_| self.statement(depth) + "\n").collect();
        self.floats.truncate(known);
        lines
    }

    fn statement(&mut self, depth: u32) -> String {
        match self.rng.u8(..if depth == 0 { 8 } else { 15 }) {
            0..=2 => format!(
                "{} {} {};",
                self.one_of(&["x", "y", "v.x", "v.y", "pair.one", "list[1]"]),
                self.one_of(&["=", "+=", "-="]),
                self.float(2)
            ),
            3 => format!("{} = {};", self.one_of(&["v", "pair.two"]), self.vector(2)),
            4 => format!("list[{}] = {};", self.index(), self.float(1)),
            5 => self.one_of(&["swap(&pair);", "x *= c;", "y = x;"]),
            6 => {
                let (name, value) = (self.name(), self.float(2));
                self.floats.push(name.clone());
                format!("{} {name} = {value};", self.one_of(&["let", "var"]))
            }
            7 if self.in_loop => {
                format!("if {} {{ {}; }}", self.condition(), self.one_of(&["break", "continue"]))
            }
            7 | 8 => format!("if {} {{ {} }}", self.condition(), self.result()),
            9 => format!("if {} {{\n{}}}", self.condition(), self.block(depth - 1, 3)),
            10 => format!(
                "if {} {{\n{}}} else if {} {{\n{}}} else {{\n{}}}",
                self.condition(),
                self.block(depth - 1, 2),
                self.condition(),
                self.block(0, 2),
                self.block(0, 2)
            ),
            11 => format!(
                "switch {} {{ case 0: {{\n{}}} case 1, 5: {{ if {} {{ break; }}\n{}}} default: {{}} }}",
                self.index(),
                self.block(depth - 1, 2),
                self.condition(),
                self.block(0, 2)
            ),
            kind => {
                let (counter, outer) = (self.name(), std::mem::replace(&mut self.in_loop, true));
                let rounds = if self.rng.bool() { self.index() } else { self.one_of(&["2", "3"]) };
                let body = self.block(depth - 1, 3);
                self.in_loop = outer;
                match kind {
                    12 => format!(
                        "var {counter} = 0; loop {{\n{body}continuing {{ {counter}++; y += 0.25; break if {counter} >= {rounds}; }} }}"
                    ),
                    _ => format!(
                        "for (var {counter} = 0; {counter} < {rounds}; {counter}++) {{ x += f32({counter});\n{body}}}"
                    ),
                }
            }
        }
    }
}
