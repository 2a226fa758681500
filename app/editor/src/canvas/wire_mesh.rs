//! Wires as one mesh. A wire's pattern tells its rate: dotted, dashed, double or solid.

use egui::{Color32, Mesh, Pos2, Rect, Vec2};
use graph_core::Rate;

use crate::layout::curve;

#[derive(Clone, Copy, PartialEq)]
pub enum Pattern {
    Dotted,
    Dashed,
    Double,
    Solid,
    /// A hairline, for a wire that nothing depends on or that is far away.
    Thin,
}

impl From<Rate> for Pattern {
    fn from(rate: Rate) -> Self {
        match rate {
            Rate::Constant => Self::Dotted,
            Rate::Draw => Self::Dashed,
            Rate::Vertex => Self::Double,
            Rate::Pixel => Self::Solid,
        }
    }
}

/// Collects lines in screen space.
pub struct WireMesh {
    pub mesh: Mesh,
    /// The size of a pixel, over which edges fade out.
    pixel: f32,
    /// Dashes outside it are left out.
    clip: Rect,
}

/// The points of a wire between two points of the graph, on the screen. Their number is odd,
/// so the middle one is the wire's middle.
pub fn trace(
    points: &mut Vec<Pos2>,
    [from, to]: [Pos2; 2],
    screen_from_graph: egui::emath::TSTransform,
) {
    let curve = curve(from, to);
    let length = from.distance(to) * screen_from_graph.scaling;
    let pieces = 2 * (length.sqrt() * 0.8 - 1.5).clamp(1.0, 24.0) as u16;
    points.clear();
    points.extend(
        (0..=pieces)
            .map(|end| screen_from_graph * curve.sample(f32::from(end) / f32::from(pieces))),
    );
}

impl WireMesh {
    pub fn new(painter: &egui::Painter) -> Self {
        Self {
            mesh: Mesh::default(),
            pixel: 1.0 / painter.pixels_per_point(),
            clip: painter.clip_rect(),
        }
    }

    pub fn add(&mut self, points: &[Pos2], pattern: Pattern, scale: f32, color: Color32) {
        match pattern {
            Pattern::Thin => self.strip(points, 0.0, scale, color),
            Pattern::Solid => self.strip(points, 0.0, 2.2 * scale, color),
            Pattern::Double => [-1.6, 1.6]
                .into_iter()
                .for_each(|side| self.strip(points, side * scale, 1.3 * scale, color)),
            Pattern::Dashed => self.dashes(points, 8.0 * scale, 12.0 * scale, 1.9 * scale, color),
            Pattern::Dotted => self.dashes(points, 2.2 * scale, 6.0 * scale, 1.9 * scale, color),
        }
    }

    fn dashes(&mut self, points: &[Pos2], dash: f32, period: f32, width: f32, color: Color32) {
        let mut phase = 0.0;
        for pair in points.windows(2) {
            let (length, along) = (pair[0].distance(pair[1]), (pair[1] - pair[0]).normalized());
            let mut start = -phase;
            while start < length && self.clip.intersects(Rect::from_points(pair)) {
                if start + dash > 0.0 {
                    let ends =
                        [start.max(0.0), (start + dash).min(length)].map(|at| pair[0] + along * at);
                    self.strip(&ends, 0.0, width, color);
                }
                start += period;
            }
            phase = (phase + length) % period;
        }
    }

    /// An antialiased line along `points`, offset sideways by `aside`: a solid core between two
    /// transparent edges.
    pub fn strip(&mut self, points: &[Pos2], aside: f32, width: f32, color: Color32) {
        let core = ((width - self.pixel) / 2.0).max(0.0);
        let (edge, clear) = (core + self.pixel, Color32::TRANSPARENT);
        let wide = [(-edge, clear), (-core, color), (core, color), (edge, clear)];
        let narrow = [(-edge, clear), (0.0, color), (edge, clear)];
        let section: &[(f32, Color32)] = if core > 0.0 { &wide } else { &narrow };
        let across = section.len() as u32;
        for (at, &point) in points.iter().enumerate() {
            let tangent: Vec2 =
                points[(at + 1).min(points.len() - 1)] - points[at.saturating_sub(1)];
            let (normal, first) = (tangent.normalized().rot90(), self.mesh.vertices.len() as u32);
            for &(offset, color) in section {
                self.mesh.colored_vertex(point + normal * (aside + offset), color);
            }
            if at > 0 {
                for corner in first..first + across - 1 {
                    let before = corner - across;
                    self.mesh.indices.extend_from_slice(&[
                        before,
                        before + 1,
                        corner,
                        before + 1,
                        corner,
                        corner + 1,
                    ]);
                }
            }
        }
    }
}
