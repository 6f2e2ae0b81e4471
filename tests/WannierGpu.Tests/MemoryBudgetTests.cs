namespace WannierGpu.Tests;

public class MemoryBudgetTests
{
    [Theory]
    [InlineData("SLURM_MEM_PER_NODE=2048", 2L << 30)]
    [InlineData("SLURM_MEM_PER_CPU=512 SLURM_CPUS_ON_NODE=8 SLURM_CPUS_PER_TASK=2", 4L << 30)]
    [InlineData("SLURM_MEM_PER_CPU=512", 1L << 29)]
    [InlineData("SLURM_MEM_PER_GPU=512 SLURM_GPUS_ON_NODE=4", 2L << 30)]
    [InlineData("SLURM_MEM_PER_NODE=0", long.MaxValue)]
    [InlineData("SLURM_MEM_PER_NODE=plenty", long.MaxValue)]
    public void A_Slurm_job_is_held_to_its_share_of_the_node(string environment, long bytes)
    {
        var variables = environment.Split(' ').Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]);
        Assert.Equal(bytes, MemoryBudget.SlurmLimit(variables.GetValueOrDefault));
    }

    [Fact]
    public void Work_that_cannot_fit_is_refused_with_what_it_would_need()
    {
        MemoryBudget.Require(1e6, "A small grid");
        var error = Assert.Throws<InputException>(() => MemoryBudget.Require(1e15, "This grid"));
        Assert.StartsWith("This grid would need 1000000.0 GB", error.Message, StringComparison.Ordinal);
    }
}
