import js from '@eslint/js';
import globals from 'globals';

export default [
  {ignores: ['build*/']},
  js.configs.recommended,
  {files: ['tests/**'], languageOptions: {globals: globals.node}},
  {
    languageOptions: {globals: globals.browser},
    rules: {
      'eqeqeq': 'error',
      'no-eval': 'error',
      'no-shadow': 'error',
      'no-var': 'error',
      'prefer-const': 'error',
      'no-restricted-properties': ['error', ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map(
        (property) => ({property, message: 'Text from a file must never be parsed as markup.'}))],
    },
  },
];
