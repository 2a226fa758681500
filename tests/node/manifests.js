// Checks manifests against their JSON Schema with Ajv, and the KTX2 files that they name with
// three.js's reader. It prints each fault, and fails if there is any.
//
//     node manifests.js SCHEMA MANIFEST...

import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Ajv from 'ajv/dist/2020.js';
import { read, VK_FORMAT_R16G16B16A16_SFLOAT } from 'three/examples/jsm/libs/ktx-parse.module.js';

const [schema, ...files] = process.argv.slice(2);
const load = (file) => JSON.parse(readFileSync(file, 'utf8'));
const validate = new Ajv({ validateFormats: false }).compile(load(schema));

/** @param {string} file @param {number} faces */
function isSound(file, faces) {
    const ktx = read(new Uint8Array(readFileSync(file)));
    const bytes = (level) => 8 * faces * (ktx.pixelWidth >> level) * (ktx.pixelHeight >> level);
    return ktx.vkFormat === VK_FORMAT_R16G16B16A16_SFLOAT
        && ktx.faceCount === faces
        && ktx.dataFormatDescriptor[0].samples.map((sample) => sample.bitOffset).join() === '0,16,32,48'
        && ktx.levels.every(({ levelData }, level) => levelData.length === bytes(level));
}

for (const file of files) {
    const manifest = load(file);
    if (!validate(manifest)) {
        console.log(file, validate.errors);
        process.exitCode = 1;
        continue;
    }
    for (const texture of manifest.textures.filter(({ source, file }) => source === 'engine' && file)) {
        if (!isSound(join(dirname(file), texture.file), texture.type.includes('cube') ? 6 : 1)) {
            console.log(file, `${texture.file} is not what the manifest says`);
            process.exitCode = 1;
        }
    }
}
