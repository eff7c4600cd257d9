import js from '@eslint/js';
import globals from 'globals';

export default [
  js.configs.recommended,
  { ignores: ['examples/**'], languageOptions: { globals: { ...globals.browser, d3: 'readonly', uPlot: 'readonly' } } },
  { files: ['examples/**/*.js'], languageOptions: { globals: globals.nodeBuiltin } },
  {
    linterOptions: { reportUnusedDisableDirectives: 'error' },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      'no-eval': 'error',
      'no-shadow': 'error',
      'no-var': 'error',
      'prefer-const': 'error',
      // Text from users must stay text.
      'no-restricted-properties': [
        'error',
        ...['innerHTML', 'outerHTML', 'insertAdjacentHTML', 'html'].map((property) => ({ property })),
      ],
    },
  },
];
