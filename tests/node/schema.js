// Reads {schema, documents} on standard input, and prints for each document why ajv refuses it, or null.

import { readFileSync } from "node:fs";
import Ajv from "ajv";

const { schema, documents } = JSON.parse(readFileSync(0, "utf8"));
const ajv = new Ajv({ strict: true });
const validate = ajv.compile(schema);
console.log(JSON.stringify(documents.map((document) => (validate(document) ? null : ajv.errorsText(validate.errors)))));
