import {onClick} from '../dom.js';
import {recall, remember} from '../storage.js';

/** The page follows the system until the user chooses. */
export function offerThemes() {
  const {dataset} = document.documentElement;
  dataset.theme = recall('localStorage', 'theme') ?? '';
  onClick('#theme', () => {
    const dark = dataset.theme ? dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
    dataset.theme = dark ? 'light' : 'dark';
    remember('localStorage', 'theme', dataset.theme);
  });
}
