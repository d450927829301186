// Makes one call through the installed npm package. call.py is the same for the wheel.
import {readFileSync} from 'node:fs';
import {Elastica, ElasticaError, itemFile} from 'elastica-client';

const {url, settings, method, args, options, key} = JSON.parse(readFileSync(0, 'utf8'),
  (_, value) => (value?.$path ? readFileSync(value.$path) : value === '$nan' ? NaN : value));
for (const item of Array.isArray(args[0]) ? args[0] : []) {
  if (item.file) item.file = await itemFile(item.file);
}
const outcome = {results: []};
try {
  const name = method.replace(/_(.)/, (_, letter) => letter.toUpperCase());
  const value = await new Elastica(url, settings)[name](...args, options, key ? {key} : undefined);
  if (value?.[Symbol.asyncIterator]) for await (const result of value) outcome.results.push(result);
  else outcome.value = value instanceof Uint8Array ? Buffer.from(value).toString() : value ?? null;
} catch (error) {
  outcome.error = error instanceof ElasticaError
    ? {message: error.message, status: error.status, problem: error.problem ?? null} : {misuse: error.message};
}
console.log(JSON.stringify(outcome));
