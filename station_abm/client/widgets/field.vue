<!--
  A field to type in. The browser keeps what is typed, and sends it whole on Enter or on leaving the field.
  A value that was synced key by key could be overtaken by the Enter, or wiped by a slow server's answer.
-->
<template>
  <v-textarea
    v-if="look === 'lines'"
    :label="label"
    :value="shown"
    rows="2"
    outlined
    hide-details
    @input="typed = $event"
    @focusout="send"
  />
  <v-text-field
    v-else
    :label="label"
    :value="shown"
    :type="look === 'secret' ? 'password' : 'text'"
    dense
    hide-details
    @input="typed = $event"
    @keydown.enter="send"
    @focusout="send"
  />
</template>

<script>
module.exports = {
  data() {
    return { typed: null, lastSent: null, sentCount: 0 };
  },
  created() {
    this.sentCount = this.answered_count;
  },
  computed: {
    /** What was last entered, until the server has answered. A field that adds to a list is empty at once. */
    entered() {
      const isWaiting = this.answered_count < this.sentCount;
      return isWaiting && this.look !== "adder" ? this.lastSent : this.text;
    },
    shown() {
      return this.typed === null ? this.entered : this.typed;
    },
  },
  methods: {
    send() {
      if (this.typed !== null && this.typed !== this.entered) {
        this.lastSent = this.typed;
        this.sentCount += 1;
        this.enter(this.typed);
      }
      this.typed = null;
    },
  },
};
</script>
