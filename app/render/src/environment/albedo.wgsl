// The directional albedo of the surface's lobes. Across: the square root of the cosine of the view
// angle, which spends more texels near grazing. Down: roughness. Both run from the first texel's
// centre to the last one's.
//
// Red is the GGX lobe weighted by 1 - (1 - v·h)^5, green the same weighted by (1 - v·h)^5, so that
// a surface reflects f0 · red + f90 · green. Blue is the sheen lobe.

const TABLE_SIZE = 32.0;
const SAMPLES = 512u;

@fragment
fn albedo_table(in: Covered) -> @location(0) vec4f {
    let at = floor(in.pixel.xy) / (TABLE_SIZE - 1.0);
    let n_v = max(at.x * at.x, 1e-3);
    let view = vec3f(sqrt(1.0 - n_v * n_v), 0.0, n_v);
    var sum = vec3f(0.0);
    for (var i = 0u; i < SAMPLES; i++) {
        let point = lattice(i, SAMPLES);
        let around = vec2f(cos(2.0 * PI * point.y), sin(2.0 * PI * point.y));
        sum += vec3f(
            ggx_sample(view, max(at.y * at.y, 1e-3), point.x, around),
            sheen_sample(view, max(at.y * at.y, 0.01), point.x, around),
        );
    }
    return vec4f(sum / f32(SAMPLES), 1.0);
}

// Samples a visible microfacet normal from a spherical cap. The sample's weight is then the ratio
// of the height-correlated masking and shadowing term to the masking term alone.
fn ggx_sample(view: vec3f, alpha: f32, height: f32, around: vec2f) -> vec2f {
    let stretch = vec3f(alpha, alpha, 1.0);
    let stretched = normalize(view * stretch);
    let z = (1.0 - height) * (1.0 + stretched.z) - stretched.z;
    let halfway = normalize((vec3f(around * sqrt(max(1.0 - z * z, 0.0)), z) + stretched) * stretch);
    let n_l = reflect(-view, halfway).z;
    if n_l <= 0.0 {
        return vec2f(0.0);
    }
    let alpha2 = alpha * alpha;
    let masking = sqrt(alpha2 + (1.0 - alpha2) * view.z * view.z);
    let shadowing = sqrt(alpha2 + (1.0 - alpha2) * n_l * n_l);
    let weight = n_l * (view.z + masking) / (n_l * masking + view.z * shadowing);
    let grazing = pow(max(1.0 - dot(view, halfway), 1e-6), 5.0);
    return weight * vec2f(1.0 - grazing, grazing);
}

// Samples a light direction uniformly from the hemisphere.
fn sheen_sample(view: vec3f, alpha: f32, n_l: f32, around: vec2f) -> f32 {
    let n_h = normalize(view + vec3f(around * sqrt(1.0 - n_l * n_l), n_l)).z;
    let fibres = (2.0 + 1.0 / alpha) * pow(max(1.0 - n_h * n_h, 1e-6), 0.5 / alpha);
    return fibres * n_l / (4.0 * (n_l + view.z - n_l * view.z));
}
