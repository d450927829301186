// Work that the browser keeps. Each tab has its own, and a new tab starts from the latest. IndexedDB holds it, since
// a model is too large for any other storage.
import {recall, remember} from '../storage.js';
import {restored, stored} from './format.js';
/** @import {Work} from '../types' */

const STORE = 'work';
const MOST_TABS = 20;

const tab = recall('sessionStorage', 'tab') ?? `${Date.now()}-${Math.random()}`;
remember('sessionStorage', 'tab', tab);

/** @template T @param {IDBRequest<T>} request @returns {Promise<T>} */
const resultOf = (request) => new Promise((resolve, reject) => {
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});

async function opened() {
  const request = indexedDB.open('elastica', 1);
  request.onupgradeneeded = () => request.result.createObjectStore(STORE).createIndex('time', 'time');
  return resultOf(request);
}

const database = await opened().catch(() => null);

/** Undefined where there is none that can be read. Also forgets the work of all but the latest tabs. */
export async function keptWork() {
  try {
    const store = database?.transaction(STORE, 'readwrite').objectStore(STORE);
    if (!store) return undefined;
    const tabs = await resultOf(store.index('time').getAllKeys());
    const record = await resultOf(store.get(tabs.includes(tab) ? tab : tabs.at(-1) ?? tab));
    for (const old of tabs.slice(0, -MOST_TABS)) store.delete(old);
    return restored(record);
  } catch {
    return undefined;
  }
}

/** Resolves to whether it was kept. @param {Work} work @returns {Promise<boolean>} */
export function keep(work) {
  return new Promise((resolve, reject) => {
    if (!database) return reject(new Error('storage is blocked'));
    const transaction = database.transaction(STORE, 'readwrite');
    transaction.objectStore(STORE).put({...stored(work), time: Date.now()}, tab);
    transaction.oncomplete = resolve;
    transaction.onabort = reject;
    return transaction.commit();
  }).then(() => true, () => false);
}
