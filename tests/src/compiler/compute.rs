//! Runs WGSL on the GPU with no part of Weft in between, as a second opinion on the evaluator.

use fragment_lib::compiler::{Analyzer, Fact};
use fragment_lib::{Function, Scalar, Type};
use wgpu::util::DeviceExt as _;

use crate::support::shot::RENDERER;

/// One function, and the cases to try it on.
pub struct Job {
    /// Its call, in which `@0`, `@1` and so on stand for the arguments.
    pub call: String,
    pub function: Function,
    /// The lanes of all arguments, for each case.
    pub cases: Vec<Vec<f64>>,
}

fn lanes(ty: Type, name: &str) -> Vec<String> {
    let lane = |lane: usize| match ty {
        Type::Vector(..) => format!("{name}[{lane}]"),
        Type::Matrix(_, rows) => {
            format!("{name}[{}][{}]", lane / rows as usize, lane % rows as usize)
        }
        _ => name.to_owned(),
    };
    (0..ty.components()).map(lane).collect()
}

fn load(ty: Type, at: &mut usize) -> String {
    let parts: Vec<String> = match ty {
        Type::Scalar(_) => {
            *at += 1;
            vec![format!("numbers[first + {}]", *at - 1)]
        }
        Type::Array(element, length) => (0..length).map(|_| load(element.ty(), at)).collect(),
        _ => (0..ty.components()).map(|_| load(Type::Scalar(ty.scalar()), at)).collect(),
    };
    format!("{ty}({})", parts.join(", "))
}

/// For each job and each of its cases, the lanes of all outputs. `declarations` is what the calls need.
pub fn on_gpu(declarations: &str, jobs: &[Job]) -> Vec<Vec<Vec<f64>>> {
    let (mut numbers, mut body, mut places) = (Vec::<f32>::new(), String::new(), Vec::new());
    for job in jobs {
        let (mut at, mut call) = (0, job.call.clone());
        let arguments: Vec<String> =
            job.function.arguments().iter().map(|port| load(port.ty, &mut at)).collect();
        for (index, argument) in arguments.iter().enumerate().rev() {
            call = call.replace(&format!("@{index}"), argument);
        }
        let outputs = job.function.outputs();
        let name = |port: &fragment_lib::OutputPort| {
            if outputs.len() > 1 { format!("given.{}", port.name) } else { "given".to_owned() }
        };
        let results: Vec<String> =
            outputs.iter().flat_map(|port| lanes(port.ty, &name(port))).collect();
        let stride = at + results.len();
        body += &format!(
            "if case_id.x < {} {{ let first = {} + case_id.x * {stride}; let given = {call};\n",
            job.cases.len(),
            numbers.len()
        );
        body.extend(
            results
                .iter()
                .enumerate()
                .map(|(lane, result)| format!("numbers[first + {}] = f32({result});\n", at + lane)),
        );
        body += "}\n";
        let start = |case: &Vec<f64>| {
            numbers.extend(
                case.iter().map(|&number| number as f32).chain(results.iter().map(|_| f32::NAN)),
            );
            numbers.len() - results.len()..numbers.len()
        };
        places.push(job.cases.iter().map(start).collect::<Vec<_>>());
    }
    let source = format!(
        "{declarations}\n@group(0) @binding(0) var<storage, read_write> numbers: array<f32>;
        @compute @workgroup_size(64) fn every_case(@builtin(global_invocation_id) case_id: vec3u) {{ {body} }}"
    );
    let read = dispatch(&source, &numbers);
    places
        .into_iter()
        .map(|cases| {
            cases
                .into_iter()
                .map(|range| read[range].iter().copied().map(f64::from).collect())
                .collect()
        })
        .collect()
}

fn dispatch(source: &str, numbers: &[f32]) -> Vec<f32> {
    use wgpu::BufferUsages as Usage;
    let device = RENDERER.gpu().device();
    let scope = device.push_error_scope(wgpu::ErrorFilter::Validation);
    let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(source.into()),
    });
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module: &module,
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    let buffer = |usage| {
        device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents: bytemuck::cast_slice(numbers),
            usage,
        })
    };
    let (storage, staging) =
        (buffer(Usage::STORAGE | Usage::COPY_SRC), buffer(Usage::MAP_READ | Usage::COPY_DST));
    let entries = [wgpu::BindGroupEntry { binding: 0, resource: storage.as_entire_binding() }];
    let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipeline.get_bind_group_layout(0),
        entries: &entries,
    });
    let mut encoder = device.create_command_encoder(&Default::default());
    {
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &group, &[]);
        pass.dispatch_workgroups(1, 1, 1);
    }
    encoder.copy_buffer_to_buffer(&storage, 0, &staging, 0, None);
    finish(encoder, scope, &staging)
}

/// Runs the commands, and gives the floats that they leave in `staging`.
pub fn finish(
    encoder: wgpu::CommandEncoder,
    scope: wgpu::ErrorScopeGuard,
    staging: &wgpu::Buffer,
) -> Vec<f32> {
    RENDERER.gpu().queue().submit([encoder.finish()]);
    if let Some(error) = pollster::block_on(scope.pop()) {
        panic!("{error}");
    }
    let (sender, mapped) = std::sync::mpsc::channel();
    staging.map_async(wgpu::MapMode::Read, .., move |result| sender.send(result).unwrap());
    RENDERER.gpu().wait().unwrap();
    mapped.recv().unwrap().unwrap();
    bytemuck::cast_slice(&staging.get_mapped_range(..).unwrap()).to_vec()
}

/// The lanes of all outputs, or `None` if the function needs a GPU.
pub fn on_cpu(function: &Function, case: &[f64]) -> Option<Vec<f64>> {
    let facts: Vec<Fact> = case.iter().copied().map(Fact::known).collect();
    Analyzer::default().evaluate(function, &facts)?.iter().map(Fact::value).collect()
}

/// The most by which an output moves when the float arguments move by a few units of rounding.
/// Near a step or a pole, no two machines need agree more closely than that.
pub fn sensitivity(function: &Function, case: &[f64], exact: &[f64]) -> Vec<f64> {
    let is_float: Vec<bool> = function
        .arguments()
        .iter()
        .flat_map(|port| vec![port.ty.scalar() == Scalar::Float; port.ty.components()])
        .collect();
    let mut most = vec![0.0_f64; exact.len()];
    for pattern in [0b0000, 0b1111, 0b0101, 0b1010] {
        let nudge =
            |(lane, &number): (usize, &f64)| match (is_float[lane], pattern >> (lane % 4) & 1) {
                (false, _) => number,
                (true, up) => f64::from((number * (1.0 + 2e-6 * (f64::from(up) - 0.5))) as f32),
            };
        let moved =
            on_cpu(function, &case.iter().enumerate().map(nudge).collect::<Vec<_>>()).unwrap();
        most.iter_mut()
            .zip(moved.iter().zip(exact))
            .for_each(|(most, (moved, exact))| *most = most.max((moved - exact).abs()));
    }
    most
}

/// Compares the evaluator with the GPU wherever it gives a finite number, and returns the mismatches
/// and how many numbers were compared.
pub fn mismatches(job: &Job, gpu: &[Vec<f64>]) -> (Vec<String>, usize) {
    let (mut found, mut compared) = (Vec::new(), 0);
    for (case, gpu) in job.cases.iter().zip(gpu) {
        let cpu = on_cpu(&job.function, case).expect("it is evaluated");
        // WGSL allows a sine an absolute error of 2^-11, and an inverse tangent 4096 units.
        let is_off = |lane: usize, slack: f64| {
            cpu[lane].is_finite()
                && !((cpu[lane] - gpu[lane]).abs() - slack).le(&(1e-3 * (1.0 + cpu[lane].abs())))
        };
        compared += cpu.iter().filter(|number| number.is_finite()).count();
        if (0..cpu.len()).any(|lane| is_off(lane, 0.0)) {
            let slack = sensitivity(&job.function, case, &cpu);
            found.extend(
                (0..cpu.len())
                    .any(|lane| is_off(lane, slack[lane]))
                    .then(|| format!("{} of {case:?}: CPU {cpu:?}, GPU {gpu:?}", job.call)),
            );
        }
    }
    (found, compared)
}
