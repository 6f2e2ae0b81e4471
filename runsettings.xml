<?xml version="1.0" encoding="utf-8"?>
<RunSettings>
  <RunConfiguration>
    <!-- .ci/run has the command for the long tests. -->
    <TestCaseFilter>Category!=Long</TestCaseFilter>
    <TreatNoTestsAsError>true</TreatNoTestsAsError>
    <!-- A hung test ends the run after 30 minutes. -->
    <TestSessionTimeout>1800000</TestSessionTimeout>
  </RunConfiguration>
</RunSettings>
