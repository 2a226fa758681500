// Compiles WGSL files with Tint, and prints each error. It fails if there is any.
//
//     node tint.js FILE...

import { readFileSync } from 'node:fs';
import { create } from 'webgpu';

const gpu = create(['backend=null']);
const device = await (await gpu.requestAdapter()).requestDevice();
let failed = false;
for (const file of process.argv.slice(2)) {
    device.pushErrorScope('validation');
    const module = device.createShaderModule({ code: readFileSync(file, 'utf8') });
    const { messages } = await module.getCompilationInfo();
    failed = (await device.popErrorScope()) !== null || failed;
    for (const { type, lineNum, message } of messages) {
        console.log(`${file}:${lineNum}: ${type}: ${message}`);
    }
}
// The device keeps Node's event loop alive.
process.exit(failed ? 1 : 0);
