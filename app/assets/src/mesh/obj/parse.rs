//! Reads the statements of an OBJ file into lists of points and faces.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::str::SplitWhitespace;

use fragment_lib::text;
use rustc_hash::FxBuildHasher;

use super::{Corner, Face, Polygons, Smoothing};
use crate::memory::check_available;
use crate::mesh::size_limits::{MAX_CORNERS, MeshSize, too_large};

/// Statements that say nothing about the surface.
const IGNORED: &[&str] = &["o", "g", "mtllib", "usemtl", "maplib", "usemap", "mg", "vp"];

pub fn parse(bytes: &[u8], progress: &dyn Fn(f32)) -> Result<Polygons, String> {
    let text = decode(bytes)?;
    size(&text, &|share| progress(share * 0.2))?.check_memory()?;
    let mut parser = Parser::default();
    each_statement(&text, &|share| progress(0.2 + share * 0.8), |words, line| {
        parser.statement(words, line).map_err(|cause| format!("line {line}: {cause}"))
    })?;
    parser.finish()
}

fn size(text: &str, progress: &dyn Fn(f32)) -> Result<MeshSize, String> {
    let (mut size, mut others) = (MeshSize::default(), 0);
    each_statement(text, progress, |mut words, _| match words.next() {
        Some("v") => size.add(MeshSize { vertices: 1, ..MeshSize::default() }),
        Some("f" | "fo") => {
            let corners = 3 * words.count().saturating_sub(2) as u64;
            size.add(MeshSize { corners, incomplete_corners: corners, ..MeshSize::default() })
        }
        Some("vt" | "vn") => {
            others += 1;
            if others > 2 * MAX_CORNERS {
                return Err(too_large(2 * MAX_CORNERS, "UVs and normals"));
            }
            Ok(())
        }
        _ => Ok(()),
    })?;
    // A UV or a normal takes no more memory than a corner.
    Ok(MeshSize { corners: size.corners + others, ..size })
}

/// Calls `take` with the words of each statement and the number of its last line.
fn each_statement(
    text: &str,
    progress: &dyn Fn(f32),
    mut take: impl FnMut(SplitWhitespace, usize) -> Result<(), String>,
) -> Result<(), String> {
    let mut continued = String::new();
    let mut done = 0;
    let ending = if text.contains('\n') { '\n' } else { '\r' };
    for (index, line) in text.split(ending).enumerate() {
        done += line.len() + 1;
        if index % 4096 == 0 {
            progress(done as f32 / (text.len() + 1) as f32);
        }
        let line = line.split('#').next().unwrap_or_default().trim_end();
        let goes_on = line.ends_with('\\') && done < text.len();
        let mut statement = line.trim_end_matches('\\');
        if goes_on || !continued.is_empty() {
            let grown = continued.try_reserve(statement.len() + 1);
            grown.map_err(|_| format!("line {} is too long for the memory", index + 1))?;
            continued.extend([statement, " "]);
            statement = continued.trim_end();
        }
        if !goes_on {
            // Files joined end to end have a byte-order mark in the middle too.
            take(
                statement.trim_matches(['\u{feff}', '\u{1a}', '\0']).split_whitespace(),
                index + 1,
            )?;
            continued.clear();
        }
    }
    Ok(())
}

fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, String> {
    match text::plain(bytes) {
        Some(text) => Ok(text.into()),
        None => check_available(3 * bytes.len() as u64).map(|()| text::decode_lossy(bytes).into()),
    }
}

#[derive(Default)]
struct Parser {
    polygons: Polygons,
    smoothing: Smoothing,
    /// The first statement that was not understood, and its line.
    skipped: Option<(String, usize)>,
}

impl Parser {
    fn statement(&mut self, mut words: SplitWhitespace, line: usize) -> Result<(), String> {
        match words.next() {
            Some("v") => self.vertex(&numbers(words)?)?,
            Some("vt") => match numbers(words)?[..] {
                [u] => self.polygons.uv.push([u, 1.0]),
                [u, v, ..] => self.polygons.uv.push([u, 1.0 - v]),
                [] => return Err("`vt` needs a coordinate".to_owned()),
            },
            // Exporters write `nan` for the normal of a face with no area.
            Some("vn") if words.clone().any(is_undefined) => self.polygons.normals.push([0.0; 3]),
            Some("vn") => match numbers(words)?[..] {
                [x, y, z, ..] => self.polygons.normals.push([x, y, z]),
                _ => return Err("`vn` needs three numbers".to_owned()),
            },
            Some("f" | "fo") => self.face(words, line)?,
            Some("s") => {
                self.smoothing = match words.next() {
                    None | Some("off" | "0") => Smoothing::Off,
                    Some(name) => Smoothing::Group(FxBuildHasher.hash_one(name)),
                }
            }
            Some(other) if !IGNORED.contains(&other) && self.skipped.is_none() => {
                self.skipped = Some((quoted(other), line));
            }
            _ => {}
        }
        Ok(())
    }

    fn vertex(&mut self, numbers: &[f32]) -> Result<(), String> {
        let Polygons { positions, colors, .. } = &mut self.polygons;
        let &[x, y, z, ref rest @ ..] = numbers else {
            return Err("`v` needs three coordinates".to_owned());
        };
        if let &[r, g, b, ref alpha @ ..] = rest {
            colors.resize(positions.len(), [f32::NAN; 4]);
            colors.push([r, g, b, alpha.first().copied().unwrap_or(f32::NAN)]);
        }
        positions.push([x, y, z]);
        Ok(())
    }

    fn face(&mut self, words: SplitWhitespace, line: usize) -> Result<(), String> {
        let polygons = &mut self.polygons;
        let start = polygons.corners.len();
        for word in words {
            let mut fields = word.split('/');
            let mut field = |count| {
                fields.next().filter(|f| !f.is_empty()).map(|f| index(f, count)).transpose()
            };
            let corner = Corner {
                position: field(polygons.positions.len())?
                    .ok_or_else(|| format!("the corner {} names no vertex", quoted(word)))?,
                uv: field(polygons.uv.len())?,
                normal: field(polygons.normals.len())?,
            };
            polygons.corners.push(corner);
        }
        let corners = start..polygons.corners.len();
        if corners.len() < 3 {
            polygons.corners.truncate(start);
            self.skipped.get_or_insert(("a face with under three corners".to_owned(), line));
        } else {
            polygons.faces.push(Face { corners, smoothing: self.smoothing, line });
        }
        Ok(())
    }

    /// Checks the indices last, since a face may come before its vertices.
    fn finish(self) -> Result<Polygons, String> {
        let mut polygons = self.polygons;
        let (mut lost_uv, mut lost_normal) = (None, None);
        for face in &polygons.faces {
            for corner in &mut polygons.corners[face.corners.clone()] {
                if corner.position >= polygons.positions.len() {
                    return Err(format!(
                        "line {}: the face uses a vertex that is not among the file's {}",
                        face.line,
                        polygons.positions.len()
                    ));
                }
                if corner.uv.take_if(|index| *index >= polygons.uv.len()).is_some() {
                    lost_uv.get_or_insert(face.line);
                }
                if corner.normal.take_if(|index| *index >= polygons.normals.len()).is_some() {
                    lost_normal.get_or_insert(face.line);
                }
            }
        }
        let warnings = [
            lost_uv.map(|line| format!("line {line}: the face uses a UV that the file lacks")),
            lost_normal.map(|line| {
                format!(
                    "line {line}: the face uses a normal that the file lacks, so one was computed"
                )
            }),
            self.skipped.map(|(what, line)| {
                format!("line {line}: skipped {what}; only polygons are shown")
            }),
        ];
        polygons.warnings = warnings.into_iter().flatten().collect();
        if !polygons.colors.is_empty() {
            polygons.colors.resize(polygons.positions.len(), [f32::NAN; 4]);
            linearise(&mut polygons.colors);
        }
        Ok(polygons)
    }
}

/// OBJ colors are sRGB, from 0 to 1 or from 0 to 255. NaN marks a value that was not given.
fn linearise(colors: &mut [[f32; 4]]) {
    let values = colors.as_flattened().iter().filter(|value| !value.is_nan());
    let bytes = values.clone().all(|value| value.fract() == 0.0)
        && values.clone().any(|&value| value > 1.0);
    let scale = if bytes { 255.0 } else { 1.0 };
    for color in colors {
        *color = color.map(|value| if value.is_nan() { 1.0 } else { value / scale });
        for value in &mut color[..3] {
            *value = if *value <= 0.04045 {
                *value / 12.92
            } else {
                ((*value + 0.055) / 1.055).powf(2.4)
            };
        }
    }
}

fn is_undefined(word: &str) -> bool {
    word.trim_start_matches('-').get(..3).is_some_and(|start| start.eq_ignore_ascii_case("nan"))
}

fn numbers(words: SplitWhitespace) -> Result<Vec<f32>, String> {
    let number = |word: &str| match word.parse::<f32>() {
        Ok(number) if number.is_finite() => Ok(number),
        Ok(_) => Err(format!("{} is not a finite number", quoted(word))),
        Err(_) if word.contains(',') => Err(format!(
            "{} has a comma; OBJ needs decimal points, and spaces between numbers",
            quoted(word)
        )),
        Err(_) => Err(format!("{} is not a number", quoted(word))),
    };
    // No statement takes more numbers.
    words.take(8).map(number).collect()
}

/// Resolves an index that counts from 1, or if negative back from `count`. Zero gives an index that
/// is out of range.
fn index(word: &str, count: usize) -> Result<usize, String> {
    let number: isize = word.parse().map_err(|_| format!("{} is not an index", quoted(word)))?;
    let index = if number < 0 {
        count.checked_add_signed(number)
    } else {
        number.unsigned_abs().checked_sub(1)
    };
    Ok(index.unwrap_or(usize::MAX))
}

fn quoted(word: &str) -> String {
    format!("`{}`", word.chars().take(24).flat_map(char::escape_debug).collect::<String>())
}
