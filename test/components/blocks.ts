// Each «block» is where the framework's own parser has it, as of Vue 3.5 and Svelte 5.
export const BLOCKS = {
  vue: [
    '<script setup lang="ts">«a»</script>\n<script lang="ts">«b»</script>',
    '<script setup lang="ts" generic="T extends Array<string>, U = () => void">«a»</script>',
    `<template><p @click="() => a > b" title='</template>'>it's</p></template><script>«a»</script>`,
    "<!-- <script>no</script> --><template><!-- </template><script>no</script> --></template><script>«a»</script>",
    '<template><template v-if="a"><br><p>x</p></template><script>no</script></template><script>«a»</script>',
    "<template>{{ '</template><script>no</script>' }} {{ a <b }}</template><script>«a»</script>",
    "<template><i v-pre>{{</i></template><script>«a = { b: {}}»</script>",
    '<template lang="pug">p <template> {{</template><script>«a = { b: {}}»</script>',
    "<docs><script>no</script></docs><style>/* <script> */</style><script>«a»</script >",
    "<template><textarea></template></textarea><Child /></template><script>«'<script>' + '</scripts>'»</script>",
  ],
  svelte: [
    '<script module lang="ts">«a»</script>\n<script lang="ts" generics="T extends { a: Array<1> }">«b»</script>',
    "<button onclick={() => a > b}>it's</button><script>«a»</script>",
    "<!-- <script>no</script> --><script>«a»</script>",
    "<svelte:head><script>no</script></svelte:head><div><script>no</script></div><script>«a»</script>",
    "{#if a}<script>no</script>{:else}{b / 2}{/if}<script>«a»</script>",
    "{@html `<script>no</script>`}{'}<script>'}{a <b}{(/}/).test(c)}<script>«a»</script>",
    `<a title="{'"'} >" {...{ b: '>' }} c={d}/><br><input value=a><script>«a»</script>`,
    "<ul><li>a<li>b</ul><p>c<div></div><style>/* <script> */</style><script>«a»</script >",
    "{#each list as { a }}<Link>{a}</Link>{/each}<script>«a»</script>",
  ],
};
