// Runs before "npm start" and "npm test", so that each works alone on a fresh clone.
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'

const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'))

function isInstalled([folder, { version, optional }]) {
  const manifest = `${folder}/package.json`
  return existsSync(manifest) ? JSON.parse(readFileSync(manifest, 'utf8')).version === version : optional
}

if (!Object.entries(packages).every((entry) => entry[0] === '' || isInstalled(entry))) {
  console.log('Installing packages…')
  const { status } = spawnSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error', {
    shell: true,
    stdio: 'inherit',
  })
  process.exitCode = status ?? 1
}
